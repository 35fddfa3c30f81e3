"""The paper's own value of a finding, where it prints one."""

from decimal import Decimal
from typing import NamedTuple

from porpoise.config.published import published


class Quoted(NamedTuple):
    value: str  # with the paper's digits, in the finding's unit
    remark: str = ""  # how it differs in kind from ours


def quoted_values() -> dict[str, Quoted]:
    """By the finding's id. A value that is among the paper's claims is taken from there."""
    claims: dict[str, str] = published()["claims"]

    def in_metres(claim: str) -> str:
        return str(Decimal(claims[claim]) / 100)  # the claim is in cm

    quoted = {
        "order.published": Quoted("2"),
        "amplitude.first.ratio": Quoted("0.22", "from runs"),
        "amplitude.first.period": Quoted(claims["bifurcation.onset_period"], "at onset"),
        "amplitude.last.peak_to_peak": Quoted(
            claims["bifurcation.last_amplitude"], "the amplitude, printed as peak-to-peak"
        ),
        "breathing.spring_resonance": Quoted(claims["robustness.damped_frequency"]),
        "breathing.peak": Quoted(claims["robustness.peak_frequency"], "on a coarser grid"),
        "breathing.largest_response": Quoted(
            in_metres("robustness.peak_response"), "on a coarser grid"
        ),
        "breathing.direct_response": Quoted(
            in_metres("robustness.response_at_quarter_hertz"), "interpolated"
        ),
        "early_warning.last.fitted_rate": Quoted(claims["early_warning.last.recovery_rate"]),
        "porpoising.entropy.cycle": Quoted(claims["complexity.D4.entropy"], "one seed"),
        "porpoising.entropy.reference": Quoted(claims["complexity.sine.entropy"], "one seed"),
        "hopf.quoted_theta": Quoted(claims["stability_chart.long.theta"]),
        "sensitivity.weight_excess.critical_delay": Quoted(
            claims["sensitivity.critical_delay.weight_excess"]
        ),
        "sensitivity.weight_excess.abscissa": Quoted(claims["sensitivity.abscissa.weight_excess"]),
    }
    for indicator in "variance", "autocorrelation":
        trend = Quoted(claims[f"early_warning.kendall.{indicator}"], "one seed")
        quoted[f"early_warning.runs.{indicator}_kendall.published"] = trend
    for diver in published()["divers"]:
        for side in "shallow", "deep":
            limit = Quoted(claims[f"envelope.{diver}.{side}_limit"], "last safe start on its grid")
            quoted[f"escape.{diver}.{side}_by_runs"] = limit
    return quoted
