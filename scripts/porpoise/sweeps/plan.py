"""A sweep as Snakemake jobs: what they are given, and how long they may take."""

import math
from typing import Any

from porpoise.config.axes import size_of
from porpoise.config.slices import parameters_of, styles_of
from porpoise.config.sweeps import rule_of_axis
from porpoise.config.workload import STEPS_PER_THREAD
from porpoise.errors import InputError
from porpoise.sweeps.points import pieces
from porpoise.validation.limits import MAX_STEPS

MAX_THREADS = 8
SECONDS_PER_STEP = 3e-7  # a few times what the slowest kernel takes


class SweepPlan:
    """Faults that involve the diver are found here, and so only if the sweep is asked for.

    The shipped sweeps name D1, and must not stop the figures of a config that has no such diver.
    """

    def __init__(self, name: str, config: dict[str, Any]) -> None:
        settings = dict(config["sweeps"][name])
        chunk_points, diver = settings.pop("chunk_points"), settings["diver"]
        if diver not in config["divers"]:
            raise InputError(
                f"sweeps.{name}.diver is {diver!r}, who is not defined; "
                f"allowed: {list(config['divers'])}"
            )
        axes, keys = settings["axes"], config["divers"][diver]
        shortest_delay = axes["delay"]["start"] if "delay" in axes else keys["delay"]
        steps = settings["horizon"] * settings["steps_per_delay"] / shortest_delay
        if steps > MAX_STEPS:
            raise InputError(
                f"sweeps.{name} asks for {steps:,.0f} steps a run; allowed: {MAX_STEPS:,}"
            )

        self.chunks = list(pieces(0, size_of(settings), chunk_points))
        self.minutes = 5 + math.ceil(len(self.chunks[0]) * steps * SECONDS_PER_STEP / 60)
        # Several chunks fill the cores by themselves. A single chunk uses threads instead.
        busy = int(size_of(settings) * steps / STEPS_PER_THREAD)
        self.threads = 1 if self.chunks[1:] else min(max(1, busy), MAX_THREADS)
        self.diver_styles = styles_of([diver], config)
        self.units = {axis: rule_of_axis(axis)["unit"] or "1" for axis in axes}
        # Without the size of a chunk, which changes nothing in the result.
        self.inputs = {
            "divers": parameters_of([diver], config),
            "constants": config["constants"],
            "roles": {"baseline": diver},
            "spectrum": config["spectrum"],
            "settings": settings,
        }
