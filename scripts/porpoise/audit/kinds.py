"""Each kind of number that the audit reports: its id, its place in a result and its meaning."""

from dataclasses import dataclass, field

FIRST, LAST = 0, -1
MEDIAN = 1  # of the three quantiles over seeds


@dataclass(frozen=True)
class Kind:
    """One row of results/audit.tsv, or one for each diver or parameter."""

    id: str  # may contain {diver} and {parameter}, as may the meaning
    variable: str  # in the result of its point
    meaning: str  # must make sense with no other row beside it
    at: dict[str, str | int] = field(default_factory=dict)  # a label or an index, by dimension
    sparse: bool = False  # whether a value that does not exist gets no row

    @property
    def is_single(self) -> bool:
        return "{" not in self.id


ORDER = [
    Kind(
        "order.published",
        "order",
        "order of convergence with the authors' slope at the end of the history",
        at={"case": "published"},
    ),
    Kind(
        "order.ours",
        "order",
        "order of convergence with the history's own slope at its end",
        at={"case": "ours"},
    ),
    Kind(
        "order.saturated",
        "order",
        "order of convergence of our scheme from starts that empty the compensator",
        at={"case": "saturated"},
    ),
]

_ENDS_OF_THE_BRANCH = [("first", FIRST, "nearest to onset"), ("last", LAST, "furthest past onset")]
_OF_A_CYCLE = {
    "ratio": "amplitude over delay excess",
    "period": "period",
    "multiplier": "leading Floquet multiplier",
}
AMPLITUDE = [
    Kind(
        "amplitude.slope",
        "slope",
        "amplitude over delay excess at onset, as the quadratic drag predicts it",
    ),
    Kind(
        "amplitude.exponent",
        "exponent",
        "exponent of the amplitude against the delay excess, over the decade nearest to onset",
    ),
    *(
        Kind(f"amplitude.{end}.{name}", name, f"{words} of the cycle {which}", {"excess": index})
        for end, index, which in _ENDS_OF_THE_BRANCH
        for name, words in _OF_A_CYCLE.items()
    ),
    Kind(
        "amplitude.last.peak_to_peak",
        "peak_to_peak",
        "peak-to-peak depth of the cycle furthest past onset, which is twice its amplitude",
    ),
    Kind(
        "amplitude.largest_multiplier",
        "largest_multiplier",
        "largest leading Floquet multiplier of all the cycles; they are stable if it is under 1",
    ),
]

ESCAPE = [
    Kind(
        "escape.{diver}.shallow",
        "shallow",
        "depth error at which {diver} is neutral with the compensator empty",
    ),
    Kind(
        "escape.{diver}.shallow_by_runs",
        "shallow_by_runs",
        "first error on the shallow side from which {diver} is lost, in runs from rest",
    ),
    Kind(
        "escape.{diver}.deep",
        "deep",
        "depth error at which {diver} is neutral with the compensator full",
    ),
    Kind(
        "escape.{diver}.deep_by_runs",
        "deep_by_runs",
        "first error on the deep side from which {diver} is lost, in runs from rest",
    ),
    Kind(
        "escape.mismatch",
        "mismatch",
        "share of the baseline's starts whose fate the empty and the full compensator mispredict",
    ),
    Kind(
        "runaway.edge",
        "runaway_edge",
        "shallowest error that can be recovered from at the runaway's initial velocity",
    ),
    Kind("runaway.surface_time", "surface_time", "time at which the runaway reaches the surface"),
]

BREATHING = [
    Kind(
        "breathing.spring_resonance",
        "damped_frequency",
        "resonant frequency by the paper's formula, which is that of a damped spring",
    ),
    Kind("breathing.linear_resonance", "resonance", "resonant frequency of the linear closed loop"),
    Kind(
        "breathing.small_peak",
        "peak_frequency",
        "frequency of the largest response to the smallest breath",
        at={"volume": FIRST},
    ),
    Kind(
        "breathing.peak",
        "peak_frequency",
        "frequency of the largest response to a full breath",
        at={"volume": LAST},
    ),
    Kind(
        "breathing.largest_response",
        "largest_response",
        "largest peak-to-peak depth under a full breath, over the swept frequencies",
    ),
    Kind(
        "breathing.direct_response",
        "direct_response",
        "peak-to-peak depth under a full breath at the frequency of ordinary breathing",
    ),
]

_NOISES = {"fixed": "noise of a fixed intensity", "published": "the same kick at every step"}
INDICATORS = [
    Kind(
        "early_warning.variance_ratio",
        "variance_ratio",
        "exact variance at the last delay over that at the first, under noise of a fixed intensity",
    ),
    *(
        Kind(
            f"early_warning.variance_kendall.{noise}",
            "exact_variance_kendall",
            f"Kendall correlation of the exact variance with the delay, under {words}",
            at={"noise": noise},
        )
        for noise, words in _NOISES.items()
    ),
    Kind(
        "early_warning.autocorrelation_kendall",
        "exact_autocorrelation_kendall",
        "Kendall correlation of the exact autocorrelation with the delay, under either noise",
        at={"noise": FIRST},
    ),
    *(
        Kind(
            f"early_warning.runs.{indicator}_kendall.{noise}",
            f"{indicator}_kendall",
            f"median over seeds of the {indicator}'s Kendall correlation with the delay, "
            f"under {words}",
            at={"quantile": MEDIAN, "noise": noise},
        )
        for noise, words in _NOISES.items()
        for indicator in ("variance", "autocorrelation")
    ),
]

RECOVERY = [
    Kind(
        "early_warning.last.predicted_rate",
        "predicted_rate",
        "decay rate of the rightmost root at the delay nearest to onset",
        at={"delay": LAST},
    ),
    Kind(
        "early_warning.last.fitted_rate",
        "recovery_rate",
        "recovery rate fitted after the paper's kick, at the delay nearest to onset",
        at={"kick": "published", "delay": LAST},
    ),
    Kind(
        "early_warning.last.published_error",
        "rate_error",
        "relative error of the rate fitted after the paper's kick, at the delay nearest to onset",
        at={"kick": "published", "delay": LAST},
    ),
    Kind(
        "early_warning.recovery_error",
        "recovery_error",
        "largest relative error, over all delays, of the rate fitted after a very small kick",
        at={"kick": "small"},
    ),
]

_SIGNALS = {
    "cycle": "the porpoising diver's record",
    "matched_sine": "a sine of the cycle's size and period",
    "retimed_reference": "the reference sine, given the cycle's period",
    "reference": "the reference sine",
}
WAVEFORM = [
    Kind("porpoising.distortion", "distortion", "total harmonic distortion of the cycle"),
    *(
        Kind(
            f"porpoising.entropy.{signal}",
            "mean_entropy",
            f"mean over seeds of the permutation entropy of {words}",
            at={"signal": signal},
        )
        for signal, words in _SIGNALS.items()
    ),
    *(
        Kind(
            f"porpoising.entropy_spread.{signal}",
            "entropy_spread",
            f"standard deviation over seeds of the permutation entropy of {words}",
            at={"signal": signal},
        )
        for signal, words in _SIGNALS.items()
    ),
]

# These are sparse because a diver shares most parameters with the baseline.
CAUSES = [
    Kind(
        "cause.{diver}.{parameter}",
        "swapped_abscissa",
        "spectral abscissa of the baseline, given the {parameter} of {diver}",
        sparse=True,
    ),
    Kind(
        "cure.{diver}.{parameter}",
        "restored_abscissa",
        "spectral abscissa of {diver}, given the {parameter} of the baseline",
        sparse=True,
    ),
]

BOUNDARY = [
    Kind("hopf.end_theta", "end_theta", "dimensionless delay at which the Hopf curve ends"),
    Kind(
        "hopf.quoted_theta",
        "quoted_theta",
        "dimensionless delay of the last point that is quoted on the Hopf curve",
    ),
    Kind(
        "hopf.rising_period",
        "rising_period",
        "share of the steps along the Hopf curve at which the period rises with the delay",
    ),
]

SENSITIVITY = [
    Kind(
        "sensitivity.weight_excess.abscissa",
        "abscissa",
        "change in the dimensionless abscissa per unit relative change in the weight excess",
        at={"parameter": "weight_excess"},
    ),
    Kind(
        "sensitivity.{parameter}.growth_rate",
        "growth_rate",
        "change in the growth rate per unit relative change in the {parameter}",
    ),
]
