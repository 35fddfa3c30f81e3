"""The scale, ticks and label of a sweep's axis."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from porpoise.netcdf import Result


def set_up_axis(ax: Axes, side: str, result: Result, name: str, few: bool = False) -> None:
    """`side` is "x" or "y". A narrow panel has `few` ticks, and none at its very ends."""
    low, high = result[name][0], result[name][-1]
    scale, axis = result.inputs["settings"]["axes"][name]["scale"], getattr(ax, f"{side}axis")
    ax.set(**{f"{side}scale": scale})
    ax.set(**{f"{side}lim": (low, high)})
    if scale == "log" and high > 10 * low:
        round_ones = LogLocator(subs=(1,) if high > 100 * low else (1, 3)).tick_values(low, high)
    else:
        round_ones = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    ticks = np.array([tick for tick in round_ones if low <= tick <= high])
    inner = ticks[(low < ticks) & (ticks < high)]
    if few and side == "x" and inner.size:
        ticks = np.unique(inner[[0, -1]])
    ticks = ticks[:: ticks.size // 7 + 1]
    tiny = any(0 < abs(tick) < 1e-5 for tick in ticks.round(15))
    labels = (f"{t:g}" if tiny else np.format_float_positional(t + 0, 10, trim="-") for t in ticks)
    axis.set_ticks(ticks, [label.replace("-", "\N{MINUS SIGN}") for label in labels])
    axis.set_minor_formatter(NullFormatter())


def label_of(result: Result, name: str, gap: str = " ") -> str:
    unit = result.variables[name].attributes["units"].replace("m3", "m³").replace("m2", "m²")
    words = name.replace("_", " ").capitalize()
    return words if unit == "1" else f"{words}{gap}({unit})"
