"""What each changed parameter does alone, and the far end of the Hopf boundary."""

import numpy as np
from matplotlib.axes import Axes

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, signed_bars, title
from porpoise.drawing.style import GUIDE, INK, NEUTRAL_LINE, NO_ONSET, PUBLISHED, THETA_LABEL
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

LONG_LABEL = 20  # characters, after which the name of the parameter goes on a second line


def draw(result: Result, page: Page) -> None:
    rows = causes(result, page) if "abscissa" in result else []
    lines_per_label = max((label.count("\n") + 1 for label, _ in rows), default=0)
    bar_height = 0.06 + 0.13 * lines_per_label  # inches
    ax = page.panels("ab;ac", max(3.4, 1 + bar_height * len(rows)), width_ratios=[1.15, 1])
    title(ax["a"], "a", "One change at a time")
    if rows:
        labels, values = zip(*rows, strict=True)
        signed_bars(ax["a"], list(labels), np.array(values), stabilizing_sign=-1, decimals=4)
        ax["a"].set_xlabel("Spectral abscissa\npositive is unstable")
    else:
        leave_empty(ax["a"], words="There is no stable baseline with\nan unstable diver to compare")

    title(ax["b"], "b", "The far end of the Hopf curve")
    if "end_theta" not in result:
        leave_empty(ax["b"], ax["c"], words=NO_ONSET)
        return
    boundary(ax["b"], ax["c"], result)
    keys = [
        key("Hopf curve", color=INK),
        key(rf"Its end, $\theta$ = {result['end_theta']:.4f}", **GUIDE),
    ]
    if np.isfinite(quoted := result["quoted_theta"]):
        keys.append(key(rf"The quoted sample, $\theta$ = {quoted:.4f}", **PUBLISHED))
    page.legend(keys)


def causes(result: Result, page: Page) -> list[tuple[str, float]]:
    """The label and the abscissa of each bar: the divers, and each swap of one parameter."""
    baseline = page.playing("baseline").tag
    rows = [(baseline, result["baseline_abscissa"])]
    for index, name in enumerate(result["diver"]):
        tag = page.looks[name].tag
        rows.append((tag, result["abscissa"][index]))
        swaps = {
            "swapped_abscissa": f"{baseline} with {tag}'s",
            "restored_abscissa": f"{tag} with {baseline}'s",
        }
        for variable, words in swaps.items():
            gap = " " if len(words) < LONG_LABEL else "\n"
            for parameter, value in zip(result["parameter"], result[variable][index], strict=True):
                if np.isfinite(value):
                    rows.append((f"{words}{gap}{parameter.replace('_', ' ')}", value))
    return rows


def boundary(upper: Axes, lower: Axes, result: Result) -> None:
    upper.sharex(lower)
    for ax, name in (upper, "kappa_p"), (lower, "period"):
        ax.semilogy(result["theta"], result[name], color=INK)
        ax.plot(result["quoted_theta"], result[f"quoted_{name}"], **PUBLISHED)
        ax.axvline(result["end_theta"], **GUIDE)
    upper.axhline(1, **NEUTRAL_LINE)
    upper.set_ylabel(r"Gain $\kappa_p$")
    upper.tick_params(labelbottom=False)
    lower.set(xlim=(0, None), xlabel=THETA_LABEL, ylabel="Period at onset (s)")
    plain_log_ticks(upper.yaxis)
    plain_log_ticks(lower.yaxis)


if __name__ == "__main__":
    run_plot(draw, snakemake)
