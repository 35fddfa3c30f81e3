"""Ordinal measures under observational noise, and the response to breathing."""

from typing import TYPE_CHECKING, Final

import numpy as np

from porpoise.diagnostics import after_transient
from porpoise.ensemble import simulate_ensemble
from porpoise.errors import NotApplicable
from porpoise.experiments.caveats import note_caveats
from porpoise.experiments.patterns import Patterns
from porpoise.experiments.spring import add_spring_frequencies
from porpoise.experiments.steady import steady_run
from porpoise.hopf import is_stable
from porpoise.integrator import simulate
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, logarithmic, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Robustness


REGIMES: Final = ("hover", "porpoising")


def compute(job: "Job[Robustness]", result: Result) -> None:
    with if_applicable(result, "Observational noise"):
        observation(job, result)
    note_caveats(job, result)
    add_spring_frequencies(result, job.playing("baseline"))
    with if_applicable(result, f"Breathing, for {job.name_of('baseline')}"):
        breathing(job, result)


def observation(job: "Job[Robustness]", result: Result) -> None:
    settings, records = job.settings["observation"], []
    for regime in REGIMES:
        run = steady_run(job, job.playing(regime), settings[regime], who=job.name_of(regime))
        depth = run.sampled(settings["sample_interval"]).depth
        records.append(after_transient(depth, settings["transient"]))
    size = min(record.size for record in records)

    result.axis("noise", logarithmic(settings["noise_levels"]), "m", "observational noise")
    measures = [Patterns(job, result, "noise", f"{regime}_") for regime in REGIMES]
    rng = np.random.default_rng(settings["seed"])
    for index, noise in enumerate(tracked(result["noise"], "noise levels")):
        for patterns, record in zip(measures, records, strict=True):
            patterns.measure(index, record[:size] + noise * rng.standard_normal(size))

    separation = np.abs(result["hover_entropy"] - result["porpoising_entropy"])
    peak = result["porpoising_complexity"].argmax()
    result.add("separation", "noise", separation, "1", "difference in entropy")
    result.add(
        "peak_complexity",
        "",
        result["porpoising_complexity"][peak],
        "1",
        "largest porpoising complexity",
    )
    result.add(
        "peak_complexity_noise", "", result["noise"][peak], "m", "noise at the largest complexity"
    )


def breathing(job: "Job[Robustness]", result: Result) -> None:
    baseline, settings = job.playing("baseline"), job.settings["breathing"]
    frequency = logarithmic(settings["frequencies"])
    response = simulate_ensemble(
        baseline,
        **settings["run"],
        **job.limits(baseline),
        breathing_volume=settings["volume"],
        breathing_frequency=frequency,
        transient=settings["transient"],
        threads=job.threads,
    ).peak_to_peak
    result.axis("frequency", frequency, "Hz", "breathing frequency")
    result.add("response", "frequency", response, "m", "peak-to-peak depth after the transient")
    quoted = np.interp(settings["quoted_frequency"], frequency, response, np.nan, np.nan)
    result.add("quoted_response", "", quoted, "m", "response interpolated at the quoted frequency")
    if lost := np.isnan(response).sum():
        raise NotApplicable(
            f"at {lost} frequencies the diver surfaced or sank, so there is no peak"
        )

    result.add("peak_frequency", "", frequency[response.argmax()], "Hz", "frequency of the peak")
    result.add("peak_response", "", response.max(), "m", "largest response")
    shown = settings["run"].copy()
    shown["horizon"] = settings["shown_horizon"]
    run = simulate(
        baseline,
        **shown,
        **job.limits(baseline),
        breathing_volume=settings["volume"],
        breathing_frequency=result["peak_frequency"],
    )
    result.axis("breathing_time", run.time, "s", "time")
    result.add(
        "breathing_error", "breathing_time", run.error, "m", "depth error at the peak frequency"
    )
    if not is_stable(baseline.groups):
        result.note("The baseline diver is unstable unforced, and the response includes that.")


if __name__ == "__main__":
    run_compute(compute, snakemake)
