"""Critical slowing down as the baseline diver's delay nears its critical value.

The distance to onset is measured by the abscissa: the largest real part of a characteristic root,
which is 0 at onset. The figure makes four claims, and a function here tests each:

- Each delay is nearer to onset than the one before: `doubts_of_approach`.
- Each noisy record is a fair sample of steady fluctuations under water: `doubt_of_sample`.
- Each fitted rate is that of a recovery under water: `doubts_of_recoveries`.
- Each indicator has a trend: `trends`.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Booleans, Floats
from porpoise.diagnostics import after_transient, autocorrelation, variance
from porpoise.ensemble import simulate_ensemble
from porpoise.errors import NotApplicable
from porpoise.experiments.doubts import Doubt, add_doubts, doubtful_places
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.recovery import fitted_rate
from porpoise.experiments.run_doubts import doubt_of_record
from porpoise.experiments.steady import stationary_part, steady_run
from porpoise.experiments.trend import SIGNIFICANCE, direction_of, kendall
from porpoise.integrator import Outcome, Run, simulate
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import EarlyWarning


INDICATORS = ["autocorrelation", "variance", "recovery_rate"]
# Why an indicator's trend may come from the step, which is a fixed share of each delay.
STEP_EFFECTS = {
    "autocorrelation": (
        "The sample interval is rounded to whole steps, so it varies with the delay. At exactly "
        "that interval, and equal noise per second, the autocorrelation has a Kendall correlation "
        "of {:+.2f}. Raise early_warning.stationary.run.steps_per_delay."
    ),
    "variance": (
        "There is one kick a step, so the noise per second falls as the delay grows. At equal "
        "noise per second, the variance has a Kendall correlation of {:+.2f}. That effect is least "
        "if early_warning.delay_ratios stays close to 1."
    ),
}

# A record is too short for a variance if it has fewer samples than this, or if it spans fewer than
# this many of the times in which a disturbance dies away by a factor of e.
LEAST_SAMPLES = 30
LEAST_DECAY_TIMES = 3
START_SHARE = 0.1  # a record is not steady if its start alone gives it this share of its variance
RATE_AGREEMENT = 0.5  # a fitted rate is in doubt if it is off the root's by this share

# Each follows the words "At a delay of 3.26 s".
RECORD_EXPLANATIONS = {
    Doubt.REACHES_THE_SURFACE: (
        "the noisy run reaches the surface, and the model means nothing in the air. "
        "Lower early_warning.stationary.noise, or change its run.initial_error."
    ),
    Doubt.LOST: (
        "the diver of the noisy run has sunk too deep to come back. "
        "Lower early_warning.stationary.noise, or change its run.initial_error."
    ),
    Doubt.RECORD_TOO_SHORT: (
        f"the noisy record has under {LEAST_SAMPLES} samples, or spans under {LEAST_DECAY_TIMES} "
        "decay times, which is too short for a variance. "
        "Raise early_warning.stationary.run.horizon, or lower its sample_interval."
    ),
    Doubt.NOT_SETTLED: (
        "the noisy record still holds the motion from its start. Raise "
        "early_warning.stationary.transient, or set its run to start at the state of rest."
    ),
}
RECOVERY_EXPLANATIONS = {
    Doubt.REACHES_THE_SURFACE: (
        "the diver reaches the surface in the run of (d), and so does not recover. "
        "Change early_warning.recovery.run.initial_error."
    ),
    Doubt.NOT_THE_FINAL_RATE: (
        f"the fitted rate is over {RATE_AGREEMENT:.0%} off the root's, which is the rate at which "
        "the last of an error dies away. To fit later and smaller swings, raise "
        "early_warning.recovery.run.horizon, or lower early_warning.recovery.floor."
    ),
}


def compute(job: "Job[EarlyWarning]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):
        ramp = delay_ramp(job, result, job.settings["delay_ratios"])
        roots(job, result, ramp)
        fluctuations(job, result, ramp)
        corrected_indicators(job, result, ramp)
        recoveries(job, result, ramp)
        trends(result)


def roots(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Record the abscissa at each delay, and the rate of recovery that it predicts."""
    abscissa = np.array(
        [rightmost_root(diver.groups, job.order).real for diver in tracked(ramp, "roots")]
    )
    rate = -ramp[0].rate * abscissa
    result.add("abscissa", "delay", abscissa, "1", "spectral abscissa")
    result.add("predicted_rate", "delay", rate, "s-1", "decay rate of the rightmost root")

    add_doubts(result, "abscissa_doubt", "delay", doubts_of_approach(abscissa))
    for _, delays in doubtful_places(result, "abscissa_doubt", "delay", "delay", "delays"):
        result.note(
            f"At {delays} a longer delay would make the diver more stable, so the abscissa is no "
            "measure of the distance to onset. Raise early_warning.delay_ratios.start."
        )


def doubts_of_approach(abscissa: Floats) -> list[Doubt]:
    """Doubt the delays before the least abscissa. Only from there does it rise toward onset."""
    most_stable = int(abscissa.argmin())
    return [
        Doubt.NOT_NEARING_ONSET if index < most_stable else Doubt.NONE
        for index in range(abscissa.size)
    ]


def fluctuations(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Make a noisy run at each delay. Record its two indicators, and excerpts of a few runs."""
    settings = job.settings["stationary"]
    shown_indices = sorted(job.settings["shown"]["delays"])
    shown_samples = job.settings["shown"]["samples"]
    autocorrelations = np.full(len(ramp), np.nan)
    variances = np.full(len(ramp), np.nan)
    times, excerpts = np.full((2, len(shown_indices), shown_samples), np.nan)
    doubts = [Doubt.NONE] * len(ramp)

    for index, diver in enumerate(tracked(ramp, "stationary records")):
        with if_applicable(result, "Gaps in the stationary records"):
            run = steady_run(
                job, diver, settings["run"], noise=settings["noise"], seed=settings["seed"]
            )
            record, time = stationary_part(run, settings)
            autocorrelations[index] = autocorrelation(record)
            variances[index] = variance(record)
            doubts[index] = doubt_of_sample(job, diver, run, result["predicted_rate"][index])
            if index in shown_indices:
                row = shown_indices.index(index)
                size = min(record.size, shown_samples)
                times[row, :size] = time[:size]
                excerpts[row, :size] = record[:size]

    result.add("autocorrelation", "delay", autocorrelations, "1", "lag-one autocorrelation")
    result.add("variance", "delay", variances, "m2", "variance of depth")
    result.axis("shown_delay", result["delay"][shown_indices], "s", "reaction delay")
    result.axis("sample", np.arange(shown_samples), "1", "number of the sample")
    result.add("shown_time", "shown_delay sample", times, "s", "time since the transient")
    result.add("shown_error", "shown_delay sample", excerpts, "m", "depth error")
    add_doubts(result, "record_doubt", "delay", doubts)
    for doubt, delays in doubtful_places(result, "record_doubt", "delay", "delay", "delays"):
        result.note(f"At {delays} {RECORD_EXPLANATIONS[doubt]}")


def doubt_of_sample(job: "Job[EarlyWarning]", diver: Diver, run: Run, decay_rate: float) -> Doubt:
    """Test the claim that a noisy run's record is a fair sample of steady fluctuations."""
    settings = job.settings["stationary"]
    record, time = stationary_part(run, settings)
    if doubt := doubt_of_record(diver, run):
        return doubt
    if record.size < LEAST_SAMPLES or time[-1] * decay_rate < LEAST_DECAY_TIMES:
        return Doubt.RECORD_TOO_SHORT
    without_noise = simulate(diver, **settings["run"], **job.limits(diver))
    remains_of_start, _ = stationary_part(without_noise, settings)
    if variance(remains_of_start) > START_SHARE * variance(record):
        return Doubt.NOT_SETTLED
    return Doubt.NONE


def corrected_indicators(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Measure both indicators again, with the noise per second and the lag the same at each delay.

    The figure follows the paper, in which both change with the step, and so with the delay.
    """
    settings = job.settings["stationary"]
    autocorrelations = np.full(len(ramp), np.nan)
    variances = np.full(len(ramp), np.nan)
    for index, diver in enumerate(tracked(ramp, "records at equal noise")):
        # The noise per second is the kick squared over the step. All delays get the longest one's.
        kick = settings["noise"] * math.sqrt(diver.delay / result["delay"].max())
        try:
            run = steady_run(job, diver, settings["run"], noise=kick, seed=settings["seed"])
        except NotApplicable:
            continue  # the NaN leads to a note in `check_trends_against_step`
        record = after_transient(run.error, settings["transient"])
        lag = settings["sample_interval"] / run.step
        autocorrelations[index] = autocorrelation_at(record, lag)
        variances[index] = variance(record)

    meaning = "autocorrelation at exactly the sample interval, and equal noise per second"
    result.add("corrected_autocorrelation", "delay", autocorrelations, "1", meaning)
    result.add("corrected_variance", "delay", variances, "m2", "variance at equal noise per second")


def autocorrelation_at(record: Floats, lag: float) -> float:
    """The autocorrelation at a lag, in steps, that may lie between two whole numbers."""
    whole_lags = [math.floor(lag), math.floor(lag) + 1]
    values = [autocorrelation(record[::whole]) if whole else 1.0 for whole in whole_lags]
    return float(np.interp(lag, whole_lags, values))


def recoveries(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Record how fast the diver recovers from an initial error at each delay, for panel (d)."""
    settings = job.settings["recovery"]
    rates = np.full(len(ramp), np.nan)
    for index, diver in enumerate(tracked(ramp, "recoveries")):
        with if_applicable(result, "Gaps in the recovery rate"):
            rates[index] = fitted_rate(job, diver, settings, settings["run"]["initial_error"])
    result.add("recovery_rate", "delay", rates, "s-1", "decay rate fitted to the peaks")

    add_doubts(result, "recovery_doubt", "delay", doubts_of_recoveries(job, result, ramp))
    for doubt, delays in doubtful_places(result, "recovery_doubt", "delay", "delay", "delays"):
        result.note(f"At {delays} {RECOVERY_EXPLANATIONS[doubt]}")


def doubts_of_recoveries(
    job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]
) -> list[Doubt]:
    """Test the claim that the diver recovers under water, at about the root's rate."""
    start = job.settings["recovery"]["run"].copy()
    start["initial_error"] += ramp[0].rest_error
    # The figure's own runs go on into the air. These stop at the surface.
    up_to_surface = simulate_ensemble(
        ramp, **start, max_depth=job.limits(ramp[0])["max_depth"], threads=job.threads
    )
    predicted = result["predicted_rate"]
    is_off = np.abs(result["recovery_rate"] - predicted) > RATE_AGREEMENT * predicted

    doubts = []
    for index, outcome in enumerate(up_to_surface.outcome):
        if outcome == Outcome.SURFACED:
            doubts.append(Doubt.REACHES_THE_SURFACE)
        elif is_off[index]:
            doubts.append(Doubt.NOT_THE_FINAL_RATE)
        else:
            doubts.append(Doubt.NONE)
    return doubts


def trends(result: Result) -> None:
    """Record how each indicator follows the abscissa, and note a trend that may mislead."""
    tau, p_value = np.transpose([kendall(result["abscissa"], result[name]) for name in INDICATORS])
    result.axis("indicator", INDICATORS, "1", "early-warning indicator")
    result.add("kendall", "indicator", tau, "1", "Kendall correlation with the abscissa")
    result.add("kendall_p", "indicator", p_value, "1", "two-sided p-value of that correlation")
    significant = np.int8(p_value <= SIGNIFICANCE)
    result.add("significant", "indicator", significant, "1", f"1 if p <= {SIGNIFICANCE}, else 0")
    depends_on_step = check_trends_against_step(result)

    names = np.array([name.replace("_", " ") for name in INDICATORS])
    for name in names[np.isnan(tau)]:
        result.note(f"The {name} has gaps or is constant, so has no trend.")
    if (by_chance := names[(p_value > SIGNIFICANCE) & ~depends_on_step]).size:
        result.note(
            f"The trend in the {' and the '.join(by_chance)} could be chance "
            f"(p > {SIGNIFICANCE}). Raise early_warning.delay_ratios.points, or bring its stop "
            "closer to 1."
        )


def check_trends_against_step(result: Result) -> Booleans:
    """Record which indicators have another trend once they are corrected, and note those."""
    corrected_tau = result["kendall"].copy()  # the recovery rate has no noise and no samples
    depends_on_step = np.zeros(len(INDICATORS), bool)
    for name, explanation in STEP_EFFECTS.items():
        row = INDICATORS.index(name)
        shown = result["kendall"][row], result["kendall_p"][row]
        corrected = kendall(result["abscissa"], result[f"corrected_{name}"])
        corrected_tau[row], _ = corrected
        if np.isnan(shown).any():
            continue  # there is no trend to check
        if np.isnan(corrected).any():
            result.note(
                f"The trend in the {name} may come from the step, which grows with the delay. That "
                "could not be checked, because the corrected indicator has gaps or is constant."
            )
        elif direction_of(*shown) != direction_of(*corrected):
            depends_on_step[row] = True
            result.note(explanation.format(corrected_tau[row]))

    meaning = "Kendall correlation of the corrected indicator with the abscissa"
    result.add("corrected_kendall", "indicator", corrected_tau, "1", meaning)
    meaning = "1 if the correction changes the trend's sign or its significance, else 0"
    result.add("depends_on_step", "indicator", depends_on_step.astype(np.int8), "1", meaning)
    return depends_on_step


if __name__ == "__main__":
    run_compute(compute, snakemake)
