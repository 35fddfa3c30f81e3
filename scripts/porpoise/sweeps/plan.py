"""A sweep as Snakemake jobs: what they are given, and how long they may take."""

import math
from typing import Any

from porpoise.config.axes import (
    NO_EFFECT,
    divers_of,
    margins_of,
    points_per_chunk,
    runs_per_point,
    size_of,
)
from porpoise.config.schema import DiverKeys, Sweep
from porpoise.config.slices import parameters_of, styles_of
from porpoise.config.sweeps import rule_of_axis
from porpoise.config.workload import STEPS_PER_THREAD
from porpoise.errors import InputError
from porpoise.model import REQUIRED_KEYS
from porpoise.sweeps.points import FIRST_HORIZON, pieces
from porpoise.validation.limits import MAX_STEPS

MAX_THREADS = 8  # for one job; a sweep that needs more cores gets them by having more chunks
SECONDS_PER_STEP = 3e-7  # a few times what the slowest kernel takes
# Times the steps, if every point of a sweep with no horizon takes three runs.
LENGTHENED = 1 + 4 + 16
STARTING_MINUTES = 5  # for a job to start and to compile its kernels


class SweepPlan:
    """How one sweep of a validated config is divided into jobs.

    Faults in the sweep's diver and keys are found here, and so only if the sweep is asked for. The
    shipped sweeps name D1, and must not stop the figures of a config that has no such diver.

    Attributes
    ----------
    chunks : list of range
        The points that each job computes.
    minutes, threads : int
        The time and the threads that each of those jobs asks for.
    inputs : dict
        The part of the config that the jobs are given, as `Job` takes it.
    units : dict
        The unit of each axis.
    diver_styles : dict
        How the sweep's divers are drawn.
    drawn : dict
        The settings that the drawing is given, in place of those in `inputs`.
    """

    def __init__(self, name: str, config: dict[str, Any]) -> None:
        sweep: Sweep = config["sweeps"][name]
        divers = divers_of(sweep)
        for diver in divers:
            if diver not in config["divers"]:
                raise InputError(
                    f"sweeps.{name}.diver is {diver!r}, who is not defined; "
                    f"allowed: {list(config['divers'])}"
                )
        if "rigid_volume" in sweep["axes"]:
            raise InputError(f"sweeps.{name}.axes.rigid_volume {NO_EFFECT}")
        steps = max(_steps_of_first_run(sweep, config["divers"][diver]) for diver in divers)
        if steps > MAX_STEPS:
            raise InputError(
                f"sweeps.{name} asks for {steps:,.0f} steps a run; allowed: {MAX_STEPS:,}"
            )

        points = size_of(sweep)
        steps *= runs_per_point(sweep) - 1 + (1 if "horizon" in sweep else LENGTHENED)
        self.chunks = list(pieces(0, points, points_per_chunk(sweep)))
        largest_chunk = self.chunks[0]
        seconds = len(largest_chunk) * steps * SECONDS_PER_STEP
        self.minutes = STARTING_MINUTES + math.ceil(seconds / 60)
        if len(self.chunks) > 1:
            self.threads = 1  # the chunks fill the cores by themselves
        else:
            busy_threads = int(points * steps / STEPS_PER_THREAD)
            self.threads = min(max(1, busy_threads), MAX_THREADS)

        self.diver_styles = styles_of(divers, config)
        self.drawn = {"show": sweep["show"]} if "show" in sweep else {}
        # NetCDF's conventions give a pure number the unit "1".
        self.units: dict[str, str] = {
            axis: rule_of_axis(axis)["unit"] or "1" for axis in sweep["axes"]
        }
        # The size of a chunk changes nothing in the result, and of `show` only the margins do.
        settings = {
            key: value for key, value in sweep.items() if key not in ("chunk_points", "show")
        }
        if margins_of(sweep):
            settings["show"] = margins_of(sweep)
        self.inputs = {
            "divers": parameters_of(divers, config, without=REQUIRED_KEYS & set(sweep["axes"])),
            "constants": config["constants"],
            "roles": {"baseline": divers[0]},
            "spectrum": config["spectrum"],
            "settings": settings,
        }


def _steps_of_first_run(sweep: Sweep, diver: DiverKeys) -> float:
    """The most steps in any point's first run. The run with the shortest delay has them."""
    axes = sweep["axes"]
    shortest_delay = axes["delay"]["start"] if "delay" in axes else diver["delay"]
    return sweep.get("horizon", FIRST_HORIZON) * sweep["steps_per_delay"] / shortest_delay
