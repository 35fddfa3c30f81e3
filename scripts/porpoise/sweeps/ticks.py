"""The scale, ticks and label of a sweep's axis."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from porpoise.arrays import Floats
from porpoise.files.netcdf import Result

CROWDED = 7  # ticks: from so many on, their labels could touch, so they are thinned out
TINY = 1e-5  # a smaller tick would need too many zeros, so its axis is labelled with exponents
MOST_DECIMALS = 10  # in a label, which hides the rounding error of a tick such as 0.1 + 0.2


def set_up_axis(
    ax: Axes, side: Literal["x", "y"], result: Result, name: str, is_narrow: bool = False
) -> None:
    """Give one side of a panel the scale, the limits and the ticks of the sweep's axis `name`."""
    low, high = result[name][0], result[name][-1]
    scale = result.inputs["settings"]["axes"][name]["scale"]
    ticks = _round_ticks(low, high, is_log=scale == "log")
    if side == "x":
        ax.set_xscale(scale)
        ax.set_xlim(low, high)
        # A narrow panel has room for two labels. One at its very end would touch the next panel's.
        inner = ticks[(low < ticks) & (ticks < high)]
        if is_narrow and inner.size:
            ticks = np.unique(inner[[0, -1]])
    else:
        ax.set_yscale(scale)
        ax.set_ylim(low, high)
    stride = ticks.size // CROWDED + 1
    ticks = ticks[::stride]
    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_ticks(ticks, _tick_labels(ticks))
    axis.set_minor_formatter(NullFormatter())


def _round_ticks(low: float, high: float, is_log: bool) -> Floats:
    """Round numbers in a range. A log axis of a decade or less gets those of a linear one."""
    if is_log and high > 100 * low:
        ticks = LogLocator(subs=(1,)).tick_values(low, high)
    elif is_log and high > 10 * low:
        ticks = LogLocator(subs=(1, 3)).tick_values(low, high)
    else:
        ticks = MaxNLocator(nbins=5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return np.array([tick for tick in ticks if low <= tick <= high])


def _tick_labels(ticks: Floats) -> list[str]:
    # Rounding keeps a tick that is 0 but for a rounding error from counting as tiny.
    if any(0 < abs(tick) < TINY for tick in ticks.round(15)):
        labels = [f"{tick:g}" for tick in ticks]
    else:
        # Adding 0 turns -0.0 into 0.0.
        labels = [np.format_float_positional(tick + 0, MOST_DECIMALS, trim="-") for tick in ticks]
    return [label.replace("-", "\N{MINUS SIGN}") for label in labels]


def label_of(result: Result, name: str, before_unit: str = " ") -> str:
    """The label of a sweep's axis, such as "Suit gas (m³)"."""
    words = name.replace("_", " ").capitalize()
    unit = result.variables[name].attributes["units"]
    if unit == "1":
        return words
    unit = unit.replace("m3", "m$^3$").replace("m2", "m$^2$")
    return f"{words}{before_unit}({unit})"
