"""Ordinal measures under observational noise, and the response to breathing.

The figure claims that its two records show hover and porpoising, and are long enough to fill the
patterns. It claims that each response is the steady one of a diver under water, and that the
largest is a peak. `observation`, `check_responses` and `check_peak` test those claims.
"""

from typing import TYPE_CHECKING, Final

import numpy as np

from porpoise.diagnostics import after_transient
from porpoise.ensemble import Ensemble, simulate_ensemble
from porpoise.errors import NotApplicable
from porpoise.experiments.cases import Case, name_cases
from porpoise.experiments.caveats import note_caveats
from porpoise.experiments.doubts import Doubt, add_doubts, doubtful_places
from porpoise.experiments.endings import long_runs
from porpoise.experiments.patterns import (
    LONG_STEP,
    Patterns,
    depth_at_exact_interval,
    too_few_samples,
)
from porpoise.experiments.run_doubts import doubt_of_record, doubt_of_swing
from porpoise.experiments.spring import add_spring_frequencies
from porpoise.experiments.steady import steady_run
from porpoise.fate import is_final
from porpoise.hopf import is_stable
from porpoise.integrator import simulate
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, logarithmic, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Robustness


REGIMES: Final = ("hover", "porpoising")
STEPS_PER_BREATH = 16  # with fewer, the steps can miss the extremes of a breath by over 2%
PEAK_SPACING = 1.5  # on a grid whose frequencies are further apart than this factor, a peak is lost

# Each follows the words "At a frequency of 0.004 Hz".
EXPLANATIONS = {
    Doubt.RECORD_TOO_SHORT: (
        "the measured part of the run is shorter than one breath. "
        "Raise robustness.breathing.run.horizon or robustness.breathing.frequencies.start."
    ),
    Doubt.NOT_SETTLED: (
        "the response has not settled. "
        "Raise robustness.breathing.run.horizon or robustness.breathing.transient."
    ),
    Doubt.STEP_TOO_LONG: (
        f"a breath has fewer than {STEPS_PER_BREATH} steps. Raise "
        "robustness.breathing.run.steps_per_delay, or lower robustness.breathing.frequencies.stop."
    ),
    Doubt.REACHES_THE_SURFACE: (
        "the diver reaches the surface, and the model means nothing in the air. "
        "Change roles.baseline or, if breathing is the cause, lower robustness.breathing.volume."
    ),
    Doubt.LOST: (
        "the diver is lost in the end, and so has no steady response. "
        "Change roles.baseline or, if breathing is the cause, lower robustness.breathing.volume."
    ),
    Doubt.STOPPED: (
        "the response is unknown, because integration.stop_margin ended the run, although the "
        "diver is not lost. Raise that margin, or lower robustness.breathing.run.initial_error."
    ),
}


def compute(job: "Job[Robustness]", result: Result) -> None:
    with if_applicable(result, "Observational noise"):
        observation(job, result)
    note_caveats(job, result)
    add_spring_frequencies(result, job.playing("baseline"))
    with if_applicable(result, f"Breathing, for {job.name_of('baseline')}"):
        runs = responses(job, result)
        check_responses(job, result, runs)
        peak(job, result)
        check_peak(result)


def observation(job: "Job[Robustness]", result: Result) -> None:
    """Measure the patterns in the two regimes' records, at each level of noise."""
    settings = job.settings["observation"]
    cases = []
    for regime in REGIMES:
        run = steady_run(job, job.playing(regime), settings[regime], who=job.name_of(regime))
        depth = run.sampled(settings["sample_interval"]).depth
        record = after_transient(depth, settings["transient"])
        cases.append(
            Case(regime, f"robustness.observation.{regime}", settings[regime], run, record)
        )
    result.axis("regime", REGIMES, "1", "regime that the run is to show")
    name_cases(job, result, cases)

    # As in the paper, both records are cut to the length of the shorter.
    shortest = min(cases, key=lambda case: case.late_depth.size)
    size = shortest.late_depth.size
    result.axis("noise", logarithmic(settings["noise_levels"]), "m", "observational noise")
    measures = [Patterns(job, result, "noise", f"{regime}_") for regime in REGIMES]
    doubts = [doubt_of_record(job.playing(case.regime), case.run) for case in cases]
    exact_depths = [
        depth_at_exact_interval(case.run, settings["sample_interval"], settings["transient"], size)
        for case in cases
    ]
    rng = np.random.default_rng(settings["seed"])
    for index, noise in enumerate(tracked(result["noise"], "noise levels")):
        for patterns, case, exact, doubt in zip(measures, cases, exact_depths, doubts, strict=True):
            gauge_errors = noise * rng.standard_normal(size)
            record = case.late_depth[:size] + gauge_errors
            patterns.measure(index, record, exact + gauge_errors[: exact.size], doubt)
    for patterns, case in zip(measures, cases, strict=True):
        if patterns.has_long_step:
            result.note(f"For {case.regime}, {LONG_STEP}. Raise {case.key}.steps_per_delay.")
    if any(patterns.too_short for patterns in measures):
        result.note(
            f"Both records are cut to the length of the one for {shortest.regime}, and "
            f"{too_few_samples(job, size)}. Raise {shortest.key}.horizon, or lower "
            "ordinal.dimension. Down to one step, a shorter "
            "robustness.observation.sample_interval helps too."
        )

    separation = np.abs(result["hover_entropy"] - result["porpoising_entropy"])
    result.add("separation", "noise", separation, "1", "difference in entropy")
    complexity = result["porpoising_complexity"]
    noise_at_peak = result["noise"][complexity.argmax()]
    result.add("peak_complexity", "", complexity.max(), "1", "largest porpoising complexity")
    result.add("peak_complexity_noise", "", noise_at_peak, "m", "noise at the largest complexity")


def responses(job: "Job[Robustness]", result: Result) -> Ensemble:
    """Make one run at each breathing frequency, record its swing, and return the runs."""
    baseline = job.playing("baseline")
    settings = job.settings["breathing"]
    frequency = logarithmic(settings["frequencies"])
    runs = simulate_ensemble(
        baseline,
        **settings["run"],
        **job.limits(baseline),
        breathing_volume=settings["volume"],
        breathing_frequency=frequency,
        transient=settings["transient"],
        threads=job.threads,
    )
    response = runs.peak_to_peak
    result.axis("frequency", frequency, "Hz", "breathing frequency")
    result.add("response", "frequency", response, "m", "peak-to-peak depth after the transient")
    quoted = np.interp(settings["quoted_frequency"], frequency, response, np.nan, np.nan)
    result.add("quoted_response", "", quoted, "m", "response interpolated at the quoted frequency")
    if not is_stable(baseline.groups):
        result.note("The baseline diver is unstable unforced, and the response includes that.")
    return runs


def check_responses(job: "Job[Robustness]", result: Result, runs: Ensemble) -> None:
    """Let each run go on, to see whether its response is the one that the diver ends up with."""
    baseline = job.playing("baseline")
    settings = job.settings["breathing"]
    run = settings["run"]
    sequels = long_runs(baseline, run, settings["volume"], result["frequency"])
    final_response = np.array([sequel.swing for sequel in sequels])
    settled = is_final(result["response"], final_response)

    measured_breaths = result["frequency"] * run["horizon"] * (1 - settings["transient"])
    steps_per_breath = run["steps_per_delay"] / (baseline.delay * result["frequency"])
    doubts = []
    for index, sequel in enumerate(sequels):
        doubt = doubt_of_swing(run, runs.outcome[index], settled[index], sequel)
        if steps_per_breath[index] < STEPS_PER_BREATH:
            doubt = Doubt.STEP_TOO_LONG
        elif doubt is Doubt.NOT_SETTLED and measured_breaths[index] < 1:
            doubt = Doubt.RECORD_TOO_SHORT
        doubts.append(doubt)

    result.add("final_response", "frequency", final_response, "m", "response in the longest run")
    add_doubts(result, "response_doubt", "frequency", doubts)
    places = doubtful_places(result, "response_doubt", "frequency", "frequency", "frequencies")
    for doubt, frequencies in places:
        result.note(f"At {frequencies} {EXPLANATIONS[doubt]}")


def peak(job: "Job[Robustness]", result: Result) -> None:
    """Record the largest response, and a whole run at its frequency."""
    baseline = job.playing("baseline")
    settings = job.settings["breathing"]
    response = result["response"]
    if np.isnan(response).any():
        raise NotApplicable("the response is unknown at some frequencies, and so is its peak")

    frequency = result["frequency"][response.argmax()]
    result.add("peak_frequency", "", frequency, "Hz", "frequency of the peak")
    result.add("peak_response", "", response.max(), "m", "largest response")
    shown = settings["run"].copy()
    shown["horizon"] = settings["shown_horizon"]
    run = simulate(
        baseline,
        **shown,
        **job.limits(baseline),
        breathing_volume=settings["volume"],
        breathing_frequency=frequency,
    )
    result.axis("breathing_time", run.time, "s", "time")
    result.add(
        "breathing_error", "breathing_time", run.error, "m", "depth error at the peak frequency"
    )


def check_peak(result: Result) -> None:
    """Record whether the largest response is a peak of the steady response, or note why not."""
    objection = objection_to_peak(result)
    meaning = "1 if the largest response is a peak of the steady response, else 0"
    result.add("is_peak", "", np.int8(objection is None), "1", meaning)
    if objection:
        frequency = result["peak_frequency"]
        result.note(f"The largest response, at {frequency:.3g} Hz, need not be a peak: {objection}")


def objection_to_peak(result: Result) -> str | None:
    """Why the largest response may be no peak, or None if it is one.

    `is_final` serves here to tell whether two swings are equal, as nearly as settled ones must be.
    """
    frequency = result["frequency"]
    steady = result["final_response"]
    top = result["response"].argmax()
    if top in (0, frequency.size - 1):
        return "it is at the grid's edge. Widen robustness.breathing.frequencies."
    if result["response_doubt"][top] or not is_final(steady[top], steady.max()):
        return "it is not the largest steady response. See the note on the hollow points."
    if is_final(steady[[0, -1]], steady[top]).any():
        return "the grid's edge has nearly as large a one. Widen robustness.breathing.frequencies."
    if frequency[1] / frequency[0] > PEAK_SPACING:
        return "the grid is too coarse to tell. Raise robustness.breathing.frequencies.points."
    return None


if __name__ == "__main__":
    run_compute(compute, snakemake)
