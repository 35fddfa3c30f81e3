"""The frequencies that the paper takes from the formulas for a spring."""

import math

from porpoise.files.netcdf import Result
from porpoise.model import Plant


def add_spring_frequencies(result: Result, plant: Plant) -> None:
    """Record the frequency of an undamped spring, and that at which a damped one would resonate.

    The paper compares the response to breathing with these. The second does not exist if the
    damping is so strong that such a spring has no resonance.
    """
    corner = plant.rate / (2 * math.pi)
    squared_ratio = 1 - 2 * plant.damping_ratio**2
    damped = corner * math.sqrt(squared_ratio) if squared_ratio >= 0 else math.nan
    result.add("corner_frequency", "", corner, "Hz", "omega_0 / 2 pi")
    result.add("damped_frequency", "", damped, "Hz", "corner frequency times sqrt(1 - 2 zeta^2)")
