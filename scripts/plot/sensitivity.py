"""Ranked semi-elasticities of the growth rate and of the critical delay."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.arrays import Floats
from porpoise.drawing.page import Page
from porpoise.drawing.panels import leave_empty, signed_bars, title
from porpoise.drawing.style import GREY, NO_ONSET, PARAMETER_LABELS, PLUS_OR_MINUS, STABLE, UNSTABLE
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

DECIMALS = 3
PAPERS_LABEL = "the paper's"  # of a bar that stands under ours for the same parameter
LONG_STEP = 0.01  # a difference over a longer step is no derivative, so the legend gives the step


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 3.4)
    title(ax["a"], "a", f"Growth rate of {page.playing('baseline').tag}")
    papers = result["abscissa"] if result["as_published"] else None
    bars(ax["a"], result, result["corrected_abscissa"], papers, stabilizing_sign=-1)
    ax["a"].set_xlabel("Change per unit of $\\ln p$,\nin units of the baseline's $\\omega_0$")

    title(ax["b"], "b", "Critical delay")
    if "baseline_critical_delay" not in result:
        leave_empty(ax["b"], words=NO_ONSET)
    elif "critical_delay" not in result:
        leave_empty(ax["b"], words="A small change leaves\nthe diver with no onset")
    elif np.isnan(result["critical_delay"]).all():
        leave_empty(ax["b"], words="It does not depend on\nthe diver's own delay")
    else:
        bars(ax["b"], result, result["critical_delay"], None, stabilizing_sign=1)
        ax["b"].set_xlabel(r"$\partial\tau_c\,/\,\partial \ln p$ (s)")

    keys = [Patch(color=STABLE, label="Stabilizing"), Patch(color=UNSTABLE, label="Destabilizing")]
    if result["as_published"]:
        keys.append(Patch(color=GREY, label=r"The paper's, in which $\omega_0$ changes too"))
    step = result.inputs["settings"]["relative_step"]
    over_step = f"Differences over {PLUS_OR_MINUS}{100 * step:g}%"
    page.legend(keys, heading=over_step if step > LONG_STEP else "")


def bars(
    ax: Axes, result: Result, values: Floats, papers: Floats | None, stabilizing_sign: int
) -> None:
    """Draw the parameters that have a value, with the largest effect at the top.

    Where the paper's value differs, it gets a grey bar under ours.
    """
    ranked = np.argsort(-np.abs(values), kind="stable")
    labels, lengths = [], []
    for index in ranked[np.isfinite(values[ranked])]:
        labels.append(PARAMETER_LABELS[result["parameter"][index]])
        lengths.append(values[index])
        if papers is not None and round(papers[index], DECIMALS) != round(values[index], DECIMALS):
            labels.append(PAPERS_LABEL)
            lengths.append(papers[index])
    signed_bars(ax, labels, np.array(lengths), stabilizing_sign, DECIMALS)
    for label, bar in zip(ax.get_yticklabels(), ax.patches, strict=True):
        if label.get_text() == PAPERS_LABEL:
            label.set_fontstyle("italic")
            bar.set_facecolor(GREY)
    ax.locator_params(axis="x", nbins=7)  # more labels could collide


if __name__ == "__main__":
    run_plot(draw, snakemake)
