"""Ordinal measures under observational noise, and the response to breathing.

The figure draws the measures of corrected records, the response into which each run settles, and
the closed loop's resonance. The paper rounds the sample interval to whole steps, takes the response
at a fixed horizon, and compares it with the frequencies of a spring.
"""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Final, Literal

import numpy as np

from porpoise.diagnostics.summaries import after_transient
from porpoise.errors import NotApplicable
from porpoise.experiments.as_published import add_as_published
from porpoise.experiments.cases import Case, name_cases
from porpoise.experiments.endings import add_endings, long_runs
from porpoise.experiments.notes import note_caveats
from porpoise.experiments.patterns import Patterns, depth_at_exact_interval
from porpoise.experiments.spring import add_spring_frequencies
from porpoise.experiments.steady import limits_if_lost, require_kept
from porpoise.files.netcdf import Result
from porpoise.linear.hopf import is_stable
from porpoise.linear.response import frequency_response, resonance
from porpoise.nonlinear.ensemble import simulate_ensemble
from porpoise.nonlinear.fate import is_final
from porpoise.nonlinear.integrator import Outcome, simulate
from porpoise.pipeline.job import (
    Job,
    RunArguments,
    if_applicable,
    logarithmic,
    run_compute,
    run_for,
)
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import Robustness


REGIMES: Final = ("hover", "porpoising")
STEPS_PER_BREATH = 16  # with fewer, the steps can miss the extremes of a breath by over 2%
PEAK_SPACING = 1.5  # on a grid whose frequencies are further apart than this factor, a peak is lost


def compute(job: "Job[Robustness]", result: Result) -> None:
    add_as_published(result, "robustness")
    observation(job, result)
    compare_regimes(result)

    note_caveats(job, result)
    frequency = logarithmic(job.settings["breathing"]["frequencies"])
    result.axis("frequency", frequency, "Hz", "breathing frequency")
    closed_loop(job, result)
    settled_responses(job, result)
    add_spring_frequencies(result, job.playing("baseline"))
    responses_at_horizon(job, result)


def observation(job: "Job[Robustness]", result: Result) -> None:
    """Measure the patterns in the two regimes' records, at each level of noise."""
    settings = job.settings["observation"]
    cases = [case_of(job, regime) for regime in REGIMES]
    result.axis("regime", REGIMES, "1", "regime that the run is to show")
    name_cases(job, result, cases)
    result.axis("noise", logarithmic(settings["noise_levels"]), "m", "observational noise")
    patterns = {regime: Patterns(job, result, "noise", f"{regime}_") for regime in REGIMES}

    # As in the paper, both records are cut to the length of the shorter.
    whole = [case for case in cases if case.run.outcome is Outcome.COMPLETED]
    size = min((case.late_depth.size for case in whole), default=0)
    exact_depths = {}
    for case in cases:
        with if_applicable(result, job.name_of(case.regime)):
            require_kept(job.playing(case.regime), case.run)
            exact_depths[case.regime] = depth_at_exact_interval(
                case.run, settings["sample_interval"], settings["transient"], size
            )

    rng = np.random.default_rng(settings["seed"])
    for index, noise in enumerate(tracked(result["noise"], "noise levels")):
        for case in whole:
            gauge_errors = noise * rng.standard_normal(size)
            patterns[case.regime].measure(index, case.late_depth[:size] + gauge_errors)
            if case.regime in exact_depths:
                exact = exact_depths[case.regime]
                patterns[case.regime].measure_corrected(index, exact + gauge_errors[: exact.size])
    for measured in patterns.values():
        measured.note_short_records("Under noise", "the shorter horizon of robustness.observation")


def case_of(job: "Job[Robustness]", regime: Literal["hover", "porpoising"]) -> Case:
    settings = job.settings["observation"]
    diver = job.playing(regime)
    arguments = run_for(diver, settings[regime])
    run = simulate(diver, **arguments, **limits_if_lost(job, diver))
    record = after_transient(run.sampled(settings["sample_interval"]).depth, settings["transient"])
    return Case(regime, f"robustness.observation.{regime}", arguments, run, record)


def compare_regimes(result: Result) -> None:
    """Record how far apart the two entropies are, and where porpoising is most complex."""
    for prefix in "", "corrected_":
        gap = np.abs(result[f"hover_{prefix}entropy"] - result[f"porpoising_{prefix}entropy"])
        result.add(f"{prefix}separation", "noise", gap, "1", "difference in entropy")
        complexity = result[f"porpoising_{prefix}complexity"]
        if np.isfinite(complexity).all():
            name = f"{prefix}peak_complexity"
            noise = result["noise"][complexity.argmax()]
            result.add(name, "", complexity.max(), "1", "largest porpoising complexity")
            result.add(f"{name}_noise", "", noise, "m", "noise at the largest complexity")


def closed_loop(job: "Job[Robustness]", result: Result) -> None:
    """Record whether the baseline hovers, and the frequency at which they resonate, if any."""
    baseline = job.playing("baseline")
    stable = np.int8(is_stable(baseline.groups))
    result.add("stable", "", stable, "1", "1 if small errors die away without breathing, else 0")
    frequency = math.nan
    with suppress(NotApplicable):
        frequency = resonance(baseline)
    result.add("resonance", "", frequency, "Hz", "frequency at which the linear loop resonates")


def settled_responses(job: "Job[Robustness]", result: Result) -> None:
    """Let a run at each frequency go on until the diver is lost or has settled."""
    baseline = job.playing("baseline")
    settings = job.settings["breathing"]
    frequencies = np.append(result["frequency"], settings["quoted_frequency"])
    arguments = run_for(baseline, settings["run"])
    steps_for_breaths = math.ceil(STEPS_PER_BREATH * baseline.delay * frequencies.max())
    arguments["steps_per_delay"] = max(arguments["steps_per_delay"], steps_for_breaths)
    runs = long_runs(baseline, arguments, settings["volume"], frequencies)

    swings = np.array([run.swing for run in runs])
    # A run that swings by under 1 mm counts as at rest. So small a response is the linear loop's.
    if result["stable"]:
        linear = 2 * settings["volume"] * np.abs(frequency_response(baseline, frequencies))
        swings = np.where(swings == 0, linear, swings)
    *on_grid, quoted = swings
    result.add("final_response", "frequency", on_grid, "m", "response in the longest run")
    result.add("final_quoted_response", "", quoted, "m", "that response at the quoted frequency")
    add_endings(result, "response_ending", "frequency", runs[:-1])
    if np.isfinite(on_grid).any():
        add_peak(job, result, "final_", arguments)


def responses_at_horizon(job: "Job[Robustness]", result: Result) -> None:
    """Record the paper's response at each frequency, and whether its largest is a true peak."""
    baseline = job.playing("baseline")
    settings = job.settings["breathing"]
    arguments = run_for(baseline, settings["run"])
    response = simulate_ensemble(
        baseline,
        **arguments,
        **job.limits(baseline),
        breathing_volume=settings["volume"],
        breathing_frequency=result["frequency"],
        transient=settings["transient"],
        threads=job.threads,
    ).peak_to_peak
    result.add("response", "frequency", response, "m", "peak-to-peak depth after the transient")
    quoted = np.interp(settings["quoted_frequency"], result["frequency"], response, np.nan, np.nan)
    result.add("quoted_response", "", quoted, "m", "response interpolated at the quoted frequency")
    if np.isfinite(response).all():
        add_peak(job, result, "", arguments)
        meaning = "1 if the largest response is a peak of the steady response, else 0"
        result.add("is_peak", "", np.int8(is_peak(result)), "1", meaning)


def add_peak(job: "Job[Robustness]", result: Result, prefix: str, arguments: RunArguments) -> None:
    """Record the largest of the responses with this prefix, and a whole run at its frequency."""
    baseline = job.playing("baseline")
    settings = job.settings["breathing"]
    response = result[f"{prefix}response"]
    frequency = result["frequency"][np.nanargmax(response)]
    result.add(f"{prefix}peak_frequency", "", frequency, "Hz", "frequency of the largest response")
    result.add(f"{prefix}peak_response", "", np.nanmax(response), "m", "largest response")

    shown = arguments.copy()
    shown["horizon"] = settings["shown_horizon"]
    run = simulate(
        baseline,
        **shown,
        **limits_if_lost(job, baseline),
        breathing_volume=settings["volume"],
        breathing_frequency=frequency,
    )
    time = f"{prefix}breathing_time"
    result.axis(time, run.time, "s", "time")
    result.add(f"{prefix}breathing_error", time, run.error, "m", "depth error at that frequency")


def is_peak(result: Result) -> bool:
    """Whether the largest response at the horizon is steady, and stands above the grid's ends."""
    steady = result["final_response"]
    largest = result["peak_response"]
    is_fine_grid = result["frequency"][1] / result["frequency"][0] <= PEAK_SPACING
    is_the_steady_top = is_final(largest, [steady[result["response"].argmax()], steady.max()]).all()
    return bool(is_fine_grid and is_the_steady_top and not is_final(steady[[0, -1]], largest).any())


if __name__ == "__main__":
    run_compute(compute, snakemake)
