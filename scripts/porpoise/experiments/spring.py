"""The frequencies that the paper takes from the formulas for a spring."""

import math

from porpoise.model import Plant
from porpoise.netcdf import Result


def add_spring_frequencies(result: Result, plant: Plant) -> None:
    corner, squared = plant.rate / (2 * math.pi), 1 - 2 * plant.damping_ratio**2
    damped = corner * math.sqrt(squared) if squared >= 0 else math.nan
    result.add("corner_frequency", "", corner, "Hz", "omega_0 / 2 pi")
    result.add("damped_frequency", "", damped, "Hz", "corner frequency times sqrt(1 - 2 zeta^2)")
