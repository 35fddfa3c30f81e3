"""Ranked semi-elasticities of the abscissa and of the critical delay."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.drawing.doubts import doubtful
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import leave_empty, signed_bars, title
from porpoise.drawing.style import PARAMETER_LABELS, STABLE, UNSTABLE
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 3.4)
    name = page.playing("baseline").tag
    # A larger abscissa is less stable as a rule, and a longer critical delay more so. The legend
    # does not say so, since a parameter may also change the abscissa's unit, as the weight does.
    bars(ax["a"], result, "abscissa", stabilizing_sign=-1)
    ax["a"].set_xlabel(
        r"$\partial\alpha\,/\,\partial \ln p$" "\n" r"with $\alpha$ in units of $\omega_0$"
    )
    title(ax["a"], "a", rf"Spectral abscissa $\alpha$ of {name}")
    if "critical_delay" in result and np.isfinite(result["critical_delay"]).any():
        bars(ax["b"], result, "critical_delay", stabilizing_sign=1)
        ax["b"].set_xlabel(r"$\partial\tau_c\,/\,\partial \ln p$ (s)")
    else:
        leave_empty(ax["b"])
    title(ax["b"], "b", r"Critical delay $\tau_c$")
    page.legend(
        [
            Patch(color=STABLE, label=r"Raising it lowers $\alpha$, or raises $\tau_c$"),
            Patch(color=UNSTABLE, label=r"Raising it raises $\alpha$, or lowers $\tau_c$"),
        ]
    )


def bars(ax: Axes, result: Result, quantity: str, stabilizing_sign: int) -> None:
    """Draw the parameters that have a value, with the largest effect at the top."""
    ranked = np.argsort(-np.abs(result[quantity]), kind="stable")
    ranked = ranked[np.isfinite(result[quantity][ranked])]
    labels = [PARAMETER_LABELS[name] for name in result["parameter"][ranked]]
    signed_bars(ax, labels, result[quantity][ranked], stabilizing_sign, decimals=3)
    ax.locator_params(axis="x", nbins=7)  # more labels could collide
    hollow = doubtful(result, f"{quantity}_doubt", "parameter")[ranked]
    for bar, is_hollow in zip(ax.patches, hollow, strict=True):
        if is_hollow:
            bar.set(edgecolor=bar.get_facecolor(), facecolor="white", linewidth=0.9)


if __name__ == "__main__":
    run_plot(draw, snakemake)
