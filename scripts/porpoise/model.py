"""The diver: parameters, the neutral state and the linearization about it.

SI units throughout. Gas volumes are referred to surface pressure. "Error" is depth minus target
depth, so positive is deeper. The nonlinear equation of motion is in `motion`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from porpoise.errors import InputError, require
from porpoise.validation.arguments import as_number, as_numbers

LITRES_PER_CUBIC_METRE = 1000

_MAY_BE_ZERO = {
    "rigid_volume",
    "suit_gas",
    "drag_coefficient",
    "frontal_area",
    "linear_drag",
    "proportional_gain",
    "derivative_gain",
    "dead_band",
}
_MAY_BE_INFINITE = {"inflate_rate", "vent_rate"}
ADIABATIC_INDEX = 5 / 3  # of a monatomic gas, the greatest of any


def _require_physical(parameters: "Constants | Plant") -> None:
    for name in (field.name for field in fields(parameters) if field.type is float):
        given, zero_ok = getattr(parameters, name), name in _MAY_BE_ZERO
        value = as_number(name, given, finite=False) if isinstance(given, Real) else math.nan
        valid = value > 0 or (zero_ok and value == 0)
        valid &= value < math.inf or name in _MAY_BE_INFINITE
        require(valid, name, given, "a finite number, " + ("0 or more" if zero_ok else "above 0"))
        object.__setattr__(parameters, name, value)  # single precision would spread to all results


class Groups(NamedTuple):
    """The four dimensionless numbers that decide linear stability.

    In the time s = omega_0 t, a small error x obeys ``x'' + 2 zeta x' - x + kappa_p x(s - theta) +
    kappa_d x'(s - theta) = 0``.

    Attributes
    ----------
    zeta : float
        The damping ratio.
    kappa_p : float
        The proportional gain over the least one that can keep depth.
    kappa_d : float
        The dimensionless derivative gain.
    theta : float
        The delay times omega_0.
    """

    zeta: float
    kappa_p: float
    kappa_d: float
    theta: float


def as_groups(groups: Sequence[float]) -> Groups:
    """From any four numbers, as finite ones in double precision."""
    values = as_numbers("groups", groups)
    require(values.shape == (4,), "groups", groups, "four numbers")
    return Groups(*values.tolist())


@dataclass(frozen=True, kw_only=True)
class Constants:
    """The water and the air above it.

    Parameters
    ----------
    water_density : float
        The density, in kg/m3.
    gravity : float
        The acceleration of gravity, in m/s2.
    surface_pressure : float
        The pressure of the air, in Pa.

    Raises
    ------
    InputError
        If a value is not a finite number above 0.
    """

    water_density: float
    gravity: float
    surface_pressure: float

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
    """A diver's body and gear at a target depth, without the controller.

    Gas volumes are referred to surface pressure.

    Parameters
    ----------
    constants : Constants
        The water and the air.
    effective_mass : float
        The mass of the diver, the gear and the water that moves with them, in kg.
    rigid_volume : float
        The incompressible volume, in m3. It acts only through ``weight_excess``.
    suit_gas : float
        The gas that the diver does not regulate, in m3.
    weight_excess : float
        The weight less the buoyancy of the rigid volume, in N.
    target_depth : float
        The depth that the diver tries to keep, in m.
    drag_coefficient, frontal_area : float
        The coefficient and the area, in m2, of the quadratic drag.
    linear_drag : float
        The drag at low speed, in N s/m.
    polytropic_index : float, default 1
        The n for which the gas keeps P V^n constant, from 1 (isothermal) to 5/3.
    polytropic_reference : {"surface", "target"}, default "surface"
        The depth at which the gas has the water's temperature.

    Attributes
    ----------
    neutral_gas : float
        The compensator's gas when the diver is neutral at the target depth, in m3.
    authority : float
        The lift per unit of gas, in N/m3.
    stiffness : float
        The lift that is lost per metre of sinking, in N/m.
    rate : float
        The natural rate omega_0 of the instability, in 1/s.
    saddle : tuple of float
        The unstable and the stable eigenvalue with the gas held fixed, in 1/s.

    Raises
    ------
    InputError
        If a value is out of its physical range.
    """

    constants: Constants
    effective_mass: float
    rigid_volume: float
    suit_gas: float
    weight_excess: float
    target_depth: float
    drag_coefficient: float
    frontal_area: float
    linear_drag: float
    polytropic_index: float = 1.0
    polytropic_reference: Literal["surface", "target"] = "surface"

    def __post_init__(self) -> None:
        _require_physical(self)
        index = self.polytropic_index
        require(1 <= index <= ADIABATIC_INDEX, "polytropic_index", index, "from 1 to 5/3")
        place, places = self.polytropic_reference, ("surface", "target")
        require(place in places, "polytropic_reference", place, "'surface' or 'target'")

    @property
    def target_head(self) -> float:
        """The absolute pressure at the target depth, in m of water."""
        return self.constants.surface_head + self.target_depth

    @property
    def quadratic_drag(self) -> float:
        """rho C_d S / 2, in N s2/m2."""
        return self.constants.water_density * self.drag_coefficient * self.frontal_area / 2

    @property
    def rest_error(self) -> float:
        """The error, in m, of the state of rest to which the linear quantities below belong."""
        return 0.0

    def _warming(self, error: float) -> float:
        """The gas's absolute temperature at this error, over the water's."""
        at_target = self.polytropic_reference == "target"
        reference = self.target_head if at_target else self.constants.surface_head
        ratio: float = ((self.target_head + error) / reference) ** (1 - 1 / self.polytropic_index)
        return ratio

    def _lift_per_gas(self, error: float) -> float:
        return self.constants.surface_pressure / (self.target_head + error) * self._warming(error)

    def _neutral_gas_at(self, error: float) -> float:
        return self.weight_excess / self._lift_per_gas(error) - self.suit_gas

    @property
    def authority(self) -> float:
        """gamma, the lift per unit of gas, in N/m3."""
        return self._lift_per_gas(self.rest_error)

    @property
    def stiffness(self) -> float:
        """beta, the lift lost per metre of sinking, in N/m. It acts as a negative spring."""
        return self.weight_excess / (self.target_head + self.rest_error) / self.polytropic_index

    @property
    def neutral_gas(self) -> float:
        """q*, the compensator's gas when neutral at the target depth, in m3."""
        return self._neutral_gas_at(0.0)

    @property
    def rate(self) -> float:
        """omega_0, the natural rate of the instability, in 1/s."""
        rate: float = (self.stiffness / self.effective_mass) ** 0.5
        return rate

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
    """A `Plant` under delayed proportional-derivative control.

    It takes all the parameters of `Plant`, and those below. A diver cannot be changed; use
    ``dataclasses.replace`` to make a new one.

    Parameters
    ----------
    delay : float
        The reaction delay, in s.
    proportional_gain : float
        The gas that is added per metre too deep, in m3/m.
    derivative_gain : float
        The gas that is added per unit of downward velocity, in m3 s/m.
    compensator_capacity : float
        The most gas that the compensator takes, in m3.
    inflate_rate, vent_rate : float, default infinity
        The fastest that the gas can rise and fall, in m3/s.
    dead_band : float, default 0
        The error, in m, that the diver does not act on.

    Attributes
    ----------
    groups : Groups
        The dimensionless groups.
    escape_errors : tuple of float
        The shallow and the deep error, in m, beyond which no reaction can help.
    rest_errors : tuple of float
        The two errors, in m, at which a diver with a dead band can come to rest.

    Raises
    ------
    InputError
        If a value is out of its physical range.

    Examples
    --------
    >>> from dataclasses import replace
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> round(porpoise.critical_delay(replace(diver, target_depth=6)), 2)
    2.62
    """

    delay: float
    proportional_gain: float
    derivative_gain: float
    compensator_capacity: float
    inflate_rate: float = math.inf
    vent_rate: float = math.inf
    dead_band: float = 0.0

    @property
    def has_valves(self) -> bool:
        """Whether the gas can lag behind the command. Small errors never feel that."""
        return bool(np.isfinite(self.inflate_rate).any() or np.isfinite(self.vent_rate).any())

    @cached_property
    def rest_errors(self) -> tuple[float, float]:
        """Where a diver with a dead band can come to rest, above and below it; NaN if nowhere.

        There the command gives just the gas that is neutral. For isothermal gas that is at
        -+ dead_band kappa_p / (kappa_p - 1). Without a band, both are the target.
        """
        if not np.any(self.dead_band):
            return 0.0, 0.0
        shallow, deep = self.escape_errors
        return self._rest_short_of(shallow), self._rest_short_of(deep)

    def _rest_short_of(self, escape: float) -> float:
        way = np.sign(escape)

        def corrects(error: Any) -> Any:
            command = self.neutral_gas + self.proportional_gain * (error - way * self.dead_band)
            return way * (command - self._neutral_gas_at(error)) > 0

        near, far = way * np.minimum(self.dead_band, abs(escape)), escape
        for _ in range(64):  # bisection, which works as well on the arrays of a sweep
            beyond = corrects(middle := (near + far) / 2)
            near, far = np.where(beyond, near, middle), _either(beyond, middle, far)
        return _either(self.dead_band == 0, 0.0, _either(corrects(escape), far, math.nan))

    @property
    def rest_error(self) -> float:
        """The deep one of `rest_errors`, or failing that the shallow one, or else the target."""
        shallow, deep = self.rest_errors
        return _either(np.isnan(deep), _either(np.isnan(shallow), 0.0, shallow), deep)

    @property
    def groups(self) -> Groups:
        """The dimensionless groups, which alone decide linear stability."""
        leverage = self.authority / self.stiffness
        in_band = abs(self.rest_error) < self.dead_band
        return Groups(
            zeta=self.damping_ratio,
            kappa_p=_either(in_band, 0.0, leverage * self.proportional_gain),
            kappa_d=leverage * self.derivative_gain * self.rate,
            theta=self.rate * self.delay,
        )

    @property
    def escape_errors(self) -> tuple[float, float]:
        """Outer bounds, in m, on the shallow and the deep error that a diver at rest recovers from.

        These are where the diver is neutral with the compensator empty and full. The surface caps
        the shallow one. The diver may be lost from far inside them: see `escape_margins`.
        """
        neutral = self.suit_gas + self.neutral_gas
        shallow, deep = (
            self.target_head * ((gas / neutral) ** self.polytropic_index - 1)
            for gas in (self.suit_gas, self.suit_gas + self.compensator_capacity)
        )
        return _either(shallow < -self.target_depth, -self.target_depth, shallow), deep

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
        force = gas * self._lift_per_gas(0.0)
        raise InputError(
            f"cannot be neutral at {self.target_depth:g} m: {force:.3g} N too "
            f"{way}. With the compensator {cause} {gas * LITRES_PER_CUBIC_METRE:.3g} L "
            f"of gas {cure}"
        )


@dataclass(frozen=True, kw_only=True)
class Divers(Diver):
    """The divers of a sweep: any parameter may be an array, and so is what follows from it."""

    def __post_init__(self) -> None:
        """The config has checked the ends of each axis."""

    @classmethod
    def like(cls, diver: Diver, **varied: Any) -> "Divers":
        return cls(**{f.name: varied.get(f.name, getattr(diver, f.name)) for f in fields(Diver)})

    def require_neutral(self) -> None:
        assert np.all(self.can_be_neutral)

    @property
    def can_be_neutral(self) -> Any:
        return (self.neutral_gas >= 0) & (self.neutral_gas <= self.compensator_capacity)


def _either(condition: Any, one: Any, other: Any) -> float:
    """`np.where`, but numbers stay plain numbers."""
    if np.ndim(condition):
        return cast(float, np.where(condition, one, other))
    return cast(float, one if condition else other)
