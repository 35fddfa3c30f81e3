"""One run each of hover, porpoising and runaway ascent.

The figure claims that each run shows the regime that it is named for. `name_cases` tests that.
"""

from typing import TYPE_CHECKING, Final

from porpoise.diagnostics.periods import period
from porpoise.diagnostics.summaries import after_transient, amplitude
from porpoise.experiments.cases import Case, name_cases
from porpoise.files.netcdf import Result
from porpoise.nonlinear.integrator import Outcome, simulate
from porpoise.pipeline.job import Job, run_compute, run_for

if TYPE_CHECKING:
    from porpoise.config.schema import Regimes


REGIMES: Final = ("hover", "porpoising", "runaway")


def compute(job: "Job[Regimes]", result: Result) -> None:
    cases = []
    for regime in REGIMES:
        diver = job.playing(regime)
        settings = run_for(diver, job.settings[regime])
        run = simulate(diver, **settings, **job.limits(diver))
        time = f"{regime}_time"
        result.axis(time, run.time, "s", "time")
        result.add(f"{regime}_depth", time, run.depth, "m", "depth")
        result.add(f"{regime}_error", time, run.error, "m", "depth error")
        result.add(f"{regime}_velocity", time, run.velocity, "m s-1", "downward velocity")
        second_half = after_transient(run.depth, 0.5)
        cases.append(Case(regime, f"regimes.{regime}", settings, run, second_half))

    runs = [case.run for case in cases]
    transient = job.settings["transient"]
    swings = [2 * amplitude(after_transient(run.error, transient)) for run in runs]
    result.axis("regime", REGIMES, "1", "regime that the run is to show")
    result.flags("outcome", "regime", [run.outcome for run in runs], Outcome, "how the run ended")
    result.add("target_depth", "regime", [run.target_depth for run in runs], "m", "target depth")
    result.add("final_depth", "regime", [run.depth[-1] for run in runs], "m", "last depth")
    result.add("min_depth", "regime", [run.depth.min() for run in runs], "m", "least depth")
    result.add("max_depth", "regime", [run.depth.max() for run in runs], "m", "greatest depth")
    result.add("peak_to_peak", "regime", swings, "m", "peak-to-peak depth after the transient")
    result.add("period", "regime", [period(run.time, run.error) for run in runs], "s", "period")
    name_cases(job, result, cases)


if __name__ == "__main__":
    run_compute(compute, snakemake)
