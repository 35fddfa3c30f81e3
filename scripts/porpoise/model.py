"""The diver: parameters, the neutral state and the linearization about it.

SI units throughout. Gas volumes are referred to surface pressure. "Error" is depth minus target
depth, so positive is deeper. The nonlinear equation of motion is in `kernel.motion`.
"""

import math
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from numbers import Real
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Booleans
from porpoise.errors import InputError, require
from porpoise.validation.arguments import as_number, as_numbers

LITRES_PER_CUBIC_METRE = 1000
ADIABATIC_INDEX = 5 / 3  # of a monatomic gas, the greatest of any
BISECTIONS = 64  # enough to narrow any range of depths to rounding

# All other parameters must be finite and above 0.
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


def _require_physical(parameters: "Constants | Plant") -> None:
    """Check that each number is in its range, and store it as a float.

    A single-precision value would otherwise spread to the results.
    """
    for field in fields(parameters):
        if field.type is not float:
            continue
        name = field.name
        given = getattr(parameters, name)
        value = as_number(name, given, finite=False) if isinstance(given, Real) else math.nan
        if name in _MAY_BE_ZERO:
            large_enough = value >= 0
            allowed = "a finite number, 0 or more"
        else:
            large_enough = value > 0
            allowed = "above 0" if name in _MAY_BE_INFINITE else "a finite number, above 0"
        small_enough = value < math.inf or name in _MAY_BE_INFINITE
        require(large_enough and small_enough, name, given, allowed)
        object.__setattr__(parameters, name, value)  # since the class is frozen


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
    """Check a user's argument ``groups``, which may be any four finite numbers."""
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
        The incompressible volume, in m3. It does not affect the motion, since its buoyancy is
        already part of ``weight_excess``.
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
    polytropic_reference : {"surface", "target"}, default "target"
        The depth at which the gas has the water's temperature. It has no effect if n is 1.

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
    polytropic_reference: Literal["surface", "target"] = "target"

    def __post_init__(self) -> None:
        _require_physical(self)
        index = self.polytropic_index
        require(1 <= index <= ADIABATIC_INDEX, "polytropic_index", index, "from 1 to 5/3")
        reference = self.polytropic_reference
        is_known = reference in ("surface", "target")
        require(is_known, "polytropic_reference", reference, "'surface' or 'target'")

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
        """The error, in m, of the state of rest about which the model is linearized.

        That is the target, except for a `Diver` with a dead band. Every linear result follows from
        it, and so raises InputError if there is no such state.
        """
        self.require_neutral()
        return 0.0

    def require_neutral(self) -> None:
        """Raise InputError unless some load of the compensator is neutral at the target depth."""
        if self.neutral_gas < 0:
            raise self._not_neutral(
                -self.neutral_gas,
                f"too light. With the compensator empty, the suit has {_litres(-self.neutral_gas)} "
                "of gas too much. Raise weight_excess or lower suit_gas",
            )

    def _not_neutral(self, gas: float, fault: str) -> InputError:
        """The error for a diver who is off by this much gas, in m3."""
        force = gas * self._lift_per_gas(0.0)
        return InputError(f"cannot be neutral at {self.target_depth:g} m: {force:.3g} N {fault}")

    def _warming(self, error: float) -> float:
        """The gas's absolute temperature at this error, over the water's."""
        at_target = self.polytropic_reference == "target"
        reference = self.target_head if at_target else self.constants.surface_head
        ratio: float = ((self.target_head + error) / reference) ** (1 - 1 / self.polytropic_index)
        return ratio

    def _lift_per_gas(self, error: float) -> float:
        """The lift of a unit of gas at this error, in N/m3."""
        return self.constants.surface_pressure / (self.target_head + error) * self._warming(error)

    def _neutral_gas_at(self, error: float) -> float:
        """The compensator's gas, in m3, that makes the diver neutral at this error."""
        return self.weight_excess / self._lift_per_gas(error) - self.suit_gas

    def _stiffness_at(self, error: float) -> float:
        """The lift lost per metre of sinking, in N/m, by a diver who is neutral at this error."""
        return self.weight_excess / (self.target_head + error) / self.polytropic_index

    @property
    def authority(self) -> float:
        """gamma, the lift per unit of gas, in N/m3."""
        return self._lift_per_gas(self.rest_error)

    @property
    def stiffness(self) -> float:
        """beta, the lift lost per metre of sinking, in N/m. It acts as a negative spring."""
        return self._stiffness_at(self.rest_error)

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
        """zeta, the linear drag in units of 2 m omega_0."""
        return self.linear_drag / (2 * self.effective_mass * self.rate)

    @property
    def saddle(self) -> tuple[float, float]:
        """The unstable and the stable eigenvalue with the gas held fixed, in 1/s."""
        return self.saddle_at(self.rest_error)

    def saddle_at(self, error: float) -> tuple[float, float]:
        """Those eigenvalues with the gas held at the load that is neutral at this error."""
        rate = (self._stiffness_at(error) / self.effective_mass) ** 0.5
        damping_ratio = self.linear_drag / (2 * self.effective_mass * rate)
        # The roots of mu^2 + 2 zeta mu - 1, written so as to subtract no close numbers.
        spread = damping_ratio + math.hypot(damping_ratio, 1)
        return rate / spread, -rate * spread

    def period_of(self, frequency: float) -> float:
        """The period, in s, of a dimensionless angular frequency; NaN if that is zero."""
        return 2 * math.pi / (self.rate * frequency) if frequency else math.nan


@dataclass(frozen=True, kw_only=True)
class Diver(Plant):
    """A `Plant` under delayed proportional-derivative control.

    The diver wants this gas in the compensator, from the error and the velocity of one delay ago:
    ``neutral_gas + proportional_gain * error + derivative_gain * velocity``. A dead band first
    brings the error closer to 0 by its width, and leaves the velocity as it is.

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
        The shallow and the deep error, in m, beyond which no reaction can bring back a diver who
        starts at rest. The shallow one is no higher than the surface.
    rest_errors : tuple of float
        The two errors, in m, at which a diver with a dead band can come to rest.

    Raises
    ------
    InputError
        If a value is out of its physical range. A diver who cannot be neutral at the target depth
        can be made, but each attribute and function that assumes a state of rest raises this.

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

        There the gas that the diver asks for is just the neutral load. For isothermal gas that is
        dead_band kappa_p / (kappa_p - 1) from the target. Without a band, both are the target.
        """
        self.require_neutral()
        if not np.any(self.dead_band):
            return 0.0, 0.0
        shallow, deep = self.escape_errors
        return self._rest_short_of(shallow), self._rest_short_of(deep)

    def _rest_short_of(self, escape: float) -> float:
        """The error of rest between the dead band and this escape error; NaN if there is none.

        It is found by bisection, which works as well on the arrays of a sweep.
        """
        side = np.sign(escape)  # 1 below the target, and -1 above it

        def pushes_back(error: float) -> bool:
            """Whether the command at rest at this error moves the diver toward the target."""
            command = self.neutral_gas + self.proportional_gain * (error - side * self.dead_band)
            surplus: float = side * (command - self._neutral_gas_at(error))
            return surplus > 0

        near = side * np.minimum(self.dead_band, abs(escape))
        far = escape
        for _ in range(BISECTIONS):
            middle = (near + far) / 2
            is_beyond_rest = pushes_back(middle)
            near = _either(is_beyond_rest, near, middle)
            far = _either(is_beyond_rest, middle, far)
        rest = _either(pushes_back(escape), far, math.nan)
        return _either(self.dead_band == 0, 0.0, rest)

    @property
    def rest_error(self) -> float:
        """The deep one of `rest_errors`, or failing that the shallow one, or else the target."""
        shallow, deep = self.rest_errors
        shallow_or_target = _either(np.isnan(shallow), 0.0, shallow)
        return _either(np.isnan(deep), shallow_or_target, deep)

    @property
    def groups(self) -> Groups:
        """The dimensionless groups, which alone decide linear stability."""
        leverage = self.authority / self.stiffness  # m of sinking that a m3 of gas makes up for
        in_band = abs(self.rest_error) < self.dead_band  # where the proportional gain does nothing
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
        the shallow one. The diver may be lost from far inside them, as `porpoise.escape_margins`
        shows.
        """
        self.require_neutral()
        all_gas = self.suit_gas + self.neutral_gas

        def neutral_error(gas: float) -> float:
            pressure_ratio: float = (gas / all_gas) ** self.polytropic_index
            return self.target_head * (pressure_ratio - 1)

        empty = neutral_error(self.suit_gas)
        full = neutral_error(self.suit_gas + self.compensator_capacity)
        surface = -self.target_depth
        return _either(empty < surface, surface, empty), full

    def require_neutral(self) -> None:
        """Raise InputError unless some load of the compensator is neutral at the target depth."""
        super().require_neutral()
        lacking = self.neutral_gas - self.compensator_capacity
        if lacking > 0:
            raise self._not_neutral(
                lacking,
                f"too heavy. With the compensator full, there is {_litres(lacking)} of gas too "
                "little. Lower weight_excess or raise compensator_capacity",
            )


@dataclass(frozen=True, kw_only=True)
class Divers(Diver):
    """The divers of a sweep: any parameter may be an array, and so is what follows from it."""

    def __post_init__(self) -> None:
        """Check nothing, since the config has checked the ends of each axis."""

    @classmethod
    def like(cls, diver: Diver, **varied: ArrayLike) -> "Divers":
        """This diver, with arrays in place of some parameters.

        Other names are ignored, since a sweep may also vary a run's start or its breathing.
        """
        names = [field.name for field in fields(Diver)]
        values: dict[str, Any] = {name: varied.get(name, getattr(diver, name)) for name in names}
        return cls(**values)

    def require_neutral(self) -> None:
        """Check nothing. The formulas go on past the limits, which `can_be_neutral` tells."""

    @property
    def can_be_neutral(self) -> Booleans:
        """Whether some load of the compensator is neutral at the target depth, for each diver."""
        gas = self.neutral_gas
        return cast(Booleans, (gas >= 0) & (gas <= self.compensator_capacity))


# The parameters that a diver must be given, besides the constants.
REQUIRED_KEYS = {field.name for field in fields(Diver) if field.default is MISSING} - {"constants"}


def _litres(gas: float) -> str:
    return f"{gas * LITRES_PER_CUBIC_METRE:.3g} L"


def _either(condition: bool | np.bool_, if_true: float, if_false: float) -> float:
    """A choice that works for one `Diver`, and element by element for the arrays of `Divers`.

    It is `np.where`, except that numbers stay plain numbers.
    """
    if np.ndim(condition):
        return cast(float, np.where(condition, if_true, if_false))
    return if_true if condition else if_false
