"""The diver: parameters, the neutral state and the linearization about it.

SI units throughout. Gas volumes are referred to surface pressure. "Error" is depth minus target
depth, so positive is deeper. The nonlinear equation of motion is in `motion`.
"""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import NamedTuple

from porpoise.errors import InputError, require

LITRES_PER_CUBIC_METRE = 1000

_MAY_BE_ZERO = {
    "rigid_volume",
    "suit_gas",
    "drag_coefficient",
    "frontal_area",
    "linear_drag",
    "proportional_gain",
    "derivative_gain",
}


def _require_physical(parameters: "Constants | Plant") -> None:
    for name in (field.name for field in fields(parameters) if field.type is float):
        value = getattr(parameters, name)
        zero_ok = name in _MAY_BE_ZERO
        valid = isinstance(value, Real) and (0 < float(value) < math.inf or (zero_ok and not value))
        require(valid, name, value, "a finite number, " + ("0 or more" if zero_ok else "above 0"))


class Groups(NamedTuple):
    """The numbers in x'' + 2 zeta x' - x + kappa_p x(s - theta) + kappa_d x'(s - theta) = 0."""

    zeta: float
    kappa_p: float
    kappa_d: float
    theta: float


@dataclass(frozen=True, kw_only=True)
class Constants:
    """The water and the air above it."""

    water_density: float  # kg/m3
    gravity: float  # m/s2
    surface_pressure: float  # Pa

    def __post_init__(self) -> None:
        _require_physical(self)

    @property
    def specific_weight(self) -> float:
        """rho g, in N/m3."""
        return self.water_density * self.gravity

    @property
    def surface_head(self) -> float:
        """The depth of water that weighs as much as the atmosphere, in m."""
        return self.surface_pressure / self.specific_weight


@dataclass(frozen=True, kw_only=True)
class Plant:
    """A diver's body and gear at a target depth, without the controller."""

    constants: Constants
    effective_mass: float  # kg: diver, gear and added mass
    rigid_volume: float  # m3: acts only through weight_excess
    suit_gas: float  # m3
    weight_excess: float  # N: weight less the buoyancy of the rigid volume
    target_depth: float  # m
    drag_coefficient: float
    frontal_area: float  # m2
    linear_drag: float  # N s/m

    def __post_init__(self) -> None:
        _require_physical(self)

    @property
    def target_head(self) -> float:
        """The absolute pressure at the target depth, in m of water."""
        return self.constants.surface_head + self.target_depth

    @property
    def quadratic_drag(self) -> float:
        """rho C_d S / 2, in N s2/m2."""
        return self.constants.water_density * self.drag_coefficient * self.frontal_area / 2

    @property
    def authority(self) -> float:
        """gamma, the lift per unit of gas at the target depth, in N/m3."""
        return self.constants.surface_pressure / self.target_head

    @property
    def stiffness(self) -> float:
        """beta, the lift lost per metre of sinking, in N/m. It acts as a negative spring."""
        return self.weight_excess / self.target_head

    @property
    def neutral_gas(self) -> float:
        """q*, the compensator's gas when neutral at the target depth, in m3."""
        return self.weight_excess / self.authority - self.suit_gas

    @property
    def rate(self) -> float:
        """omega_0, the natural rate of the instability, in 1/s."""
        return math.sqrt(self.stiffness / self.effective_mass)

    @property
    def damping_ratio(self) -> float:
        """zeta."""
        return self.linear_drag / (2 * self.effective_mass * self.rate)

    @property
    def saddle(self) -> tuple[float, float]:
        """The unstable and the stable eigenvalue with the gas held fixed, in 1/s."""
        spread = self.damping_ratio + math.hypot(self.damping_ratio, 1)
        return self.rate / spread, -self.rate * spread

    def period_of(self, frequency: float) -> float:
        """The period, in s, of a dimensionless angular frequency; NaN if that is zero."""
        return 2 * math.pi / (self.rate * frequency) if frequency else math.nan


@dataclass(frozen=True, kw_only=True)
class Diver(Plant):
    """A plant under saturated, delayed proportional-derivative control."""

    delay: float  # s
    proportional_gain: float  # m3/m
    derivative_gain: float  # m3 s/m
    compensator_capacity: float  # m3

    @property
    def groups(self) -> Groups:
        """The dimensionless groups, which alone decide linear stability."""
        leverage = self.authority / self.stiffness
        return Groups(
            zeta=self.damping_ratio,
            kappa_p=leverage * self.proportional_gain,
            kappa_d=leverage * self.derivative_gain * self.rate,
            theta=self.rate * self.delay,
        )

    @property
    def escape_errors(self) -> tuple[float, float]:
        """The shallow and the deep error, in m, beyond which a diver at rest cannot recover.

        These are where the diver is neutral with the compensator empty and full. The surface caps
        the shallow one.
        """
        metres_per_gas = self.constants.surface_pressure / self.weight_excess
        shallow = -self.neutral_gas * metres_per_gas
        deep = (self.compensator_capacity - self.neutral_gas) * metres_per_gas
        return max(shallow, -self.target_depth), deep

    def require_neutral(self) -> None:
        """Raise InputError unless some load of the compensator is neutral at the target depth."""
        if self.neutral_gas < 0:
            way, cause, gas = "light", "empty, the suit has", -self.neutral_gas
            cure = "too much. Raise weight_excess or lower suit_gas"
        elif self.neutral_gas > self.compensator_capacity:
            way, cause, gas = (
                "heavy",
                "full, there is",
                self.neutral_gas - self.compensator_capacity,
            )
            cure = "too little. Lower weight_excess or raise compensator_capacity"
        else:
            return
        raise InputError(
            f"cannot be neutral at {self.target_depth:g} m: {gas * self.authority:.3g} N too "
            f"{way}. With the compensator {cause} {gas * LITRES_PER_CUBIC_METRE:.3g} L "
            f"of gas {cure}"
        )
