"""Periodic orbits, as a boundary-value problem: Fourier collocation, continued in the delay.

On evenly spaced nodes, the derivative and the delay of a periodic record are both products in its
spectrum. Newton's method then solves the equation of motion at the nodes, and for the period. The
error falls only as the cube of the number of nodes, since the quadratic drag is not smooth at rest.
If the compensator saturates, it falls as the square.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import circulant

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable, ResolutionError, require
from porpoise.kernel.flow import Flow
from porpoise.linear.floquet import multipliers
from porpoise.linear.hopf import critical_delay, hopf_onset
from porpoise.model import Diver
from porpoise.nonlinear.averaging import amplitude_slope
from porpoise.validation.arguments import as_number, as_seconds, as_whole

NEWTON_STEPS = 12  # at most: a guess that needs more is better replaced by a nearer one
TOLERANCE = 1e-6  # on Newton's last step, relative; what is left is far smaller
STRAYED = 0.25  # a solution that is further from its guess, by this share, may be another one
NUDGE = 1e-7  # m or m/s, for central differences

# The "excess" is the delay beyond the critical one, and a "stride" is a change in its logarithm.
FIRST_EXCESS = 1e-4  # of the critical delay: near enough to onset for the closed form to be a guess
LONGEST_STRIDE = 1.0
SHORTEST_STRIDE = 1e-3
STRIDE_GROWTH = 1.5  # after a success; a failure halves the stride

FLOQUET_ORDERS = 64, 128, 256  # under saturation the error falls only as one over the order
TRIVIAL_TOLERANCE = 1e-2  # on the multiplier that should be 1
OVERSAMPLING = 256  # points for each node, to find the extremes between the nodes
VALVE_CHECKS = 2001  # times in a period at which the flow of gas is compared with the valves


@dataclass(frozen=True, eq=False)
class Orbit:
    """One cycle of porpoising from its deepest point, as `periodic_orbits` gives it.

    Attributes
    ----------
    diver : Diver
        The diver, with this orbit's delay.
    period : float
        The period, in s.
    error : ndarray
        The depth error at evenly spaced times, in m.
    amplitude : float
        Half of the peak-to-peak depth, in m.
    distortion : float
        The size of all higher harmonics together, as a share of the first.
    """

    diver: Diver
    period: float
    error: Floats

    def at(self, time: ArrayLike, derivative: int = 0) -> Floats:
        """Return the depth error, or a derivative of it, at any times.

        Parameters
        ----------
        time : array_like
            The times from the deepest point, in s.
        derivative : int, default 0
            Use 1 for the velocity, and 2 for the acceleration.

        Returns
        -------
        ndarray
            The values, in SI units.
        """
        spectrum = np.fft.rfft(self.error) / self.error.size
        spectrum[1:] *= 2  # each stands for its negative frequency too
        rates = 2j * math.pi / self.period * np.arange(spectrum.size)
        waves = np.exp(np.multiply.outer(as_seconds("time", time), rates))
        return np.asarray((waves @ (spectrum * rates**derivative)).real)

    @property
    def amplitude(self) -> float:
        """Half of peak-to-peak, in m."""
        spectrum = np.fft.rfft(self.error)
        error = np.fft.irfft(OVERSAMPLING * spectrum, OVERSAMPLING * self.error.size)
        return float(np.ptp(error)) / 2

    @property
    def distortion(self) -> float:
        """The size of all higher harmonics together, as a share of the first."""
        sizes = np.abs(np.fft.rfft(self.error))
        return float(np.linalg.norm(sizes[2:]) / sizes[1])

    def multipliers(self) -> tuple[complex, complex]:
        """Return the Floquet multipliers that show the orbit's stability.

        Returns
        -------
        trivial, leading : complex
            The first would be 1 if it were exact. The second is the largest of the others, and the
            orbit is stable if it lies inside the unit circle.

        Raises
        ------
        ResolutionError
            If the first stays more than 0.01 from 1, as it can where the compensator saturates.
        """
        flow = Flow(self.diver)
        delay = self.diver.delay

        def slopes(time: Floats) -> Floats:
            earlier = time - delay
            state = [self.at(time), self.at(time, 1), self.at(earlier), self.at(earlier, 1)]
            return _slopes(flow, np.array(state))

        for order in FLOQUET_ORDERS:
            values = multipliers(slopes, delay, self.period, order)
            nearest_to_one = np.abs(values - 1).argmin()
            trivial = values[nearest_to_one]
            if abs(trivial - 1) <= TRIVIAL_TOLERANCE:
                leading = max(np.delete(values, nearest_to_one), key=abs)
                return complex(trivial), complex(leading)
        raise ResolutionError(
            f"the multipliers at a delay of {delay:.4g} s are unreliable: the trivial one is "
            f"{trivial.real:.3g}, not 1. Judge the orbit's stability by a run"
        )


def periodic_orbits(diver: Diver, delays: Iterable[float], harmonics: int = 64) -> Iterator[Orbit]:
    """Follow the porpoising cycle from its onset through a series of delays.

    Parameters
    ----------
    diver : Diver
        The diver. Their own delay plays no part.
    delays : iterable of float
        Delays beyond the critical one, in s.
    harmonics : int, default 64
        The number of Fourier harmonics in an orbit.

    Yields
    ------
    Orbit
        The cycle at each delay.

    Raises
    ------
    NotApplicable
        At the first delay that the cycle does not reach, for instance because it surfaces.

    Examples
    --------
    >>> import porpoise
    >>> diver = porpoise.load_divers("config")["D1"]
    >>> (orbit,) = porpoise.periodic_orbits(diver, [4.0])
    >>> print(f"{orbit.amplitude:.2f} m, {orbit.period:.1f} s")
    0.14 m, 30.1 s
    """
    harmonics = as_whole("harmonics", harmonics, 2)
    require(np.iterable(delays) and not isinstance(delays, str), "delays", delays, "a series")
    continuation = _Continuation(diver, harmonics)
    for given in delays:
        delay = as_number("delay", as_seconds("delay", given))
        orbit = continuation.move_to(delay)
        if diver.has_valves and _opens_a_valve_fully(orbit):
            raise NotApplicable(f"at {delay:.4g} s the valves limit the cycle, which needs runs")
        yield orbit


class _Continuation:
    """A cycle that is followed from delay to delay, each orbit being the guess for the next."""

    def __init__(self, diver: Diver, harmonics: int) -> None:
        """Begin just past the onset, with the cosine that the closed form gives."""
        self._diver = diver
        self._onset = critical_delay(diver)
        self._excess = FIRST_EXCESS * self._onset
        self._stride = LONGEST_STRIDE

        amplitude = amplitude_slope(diver) * self._excess
        period = diver.period_of(hopf_onset(diver.groups).frequency)
        phases = np.linspace(0, 2 * math.pi, 2 * harmonics + 1, endpoint=False)
        self._orbit = Orbit(diver, period, diver.rest_error + amplitude * np.cos(phases))

    def move_to(self, delay: float) -> Orbit:
        """The orbit at this delay, reached in strides that are as long as Newton's method bears."""
        if delay <= self._onset:
            raise NotApplicable(f"there is no cycle at a delay of {delay:.4g} s, short of onset")
        while True:
            gap = math.log((delay - self._onset) / self._excess)
            if abs(gap) <= self._stride:
                next_delay = delay
            else:
                next_delay = self._onset + self._excess * math.exp(math.copysign(self._stride, gap))

            found = _corrected(self._guess(next_delay))
            if found:
                self._orbit = found
                self._excess = next_delay - self._onset
                self._stride = min(STRIDE_GROWTH * self._stride, LONGEST_STRIDE)
            else:
                self._stride = min(self._stride, abs(gap)) / 2

            reached = self._onset + self._excess
            if not found and self._stride < SHORTEST_STRIDE:
                raise NotApplicable(f"the cycle cannot be followed past {reached:.4g} s")
            if self._orbit.error.min() <= -self._diver.target_depth:
                raise NotApplicable(f"the cycle reaches the surface by {reached:.4g} s")
            if found and next_delay == delay:
                return found

    def _guess(self, delay: float) -> Orbit:
        """The last orbit, scaled as if its size were proportional to the excess."""
        growth = (delay - self._onset) / self._excess
        rest = self._diver.rest_error
        error = rest + growth * (self._orbit.error - rest)
        return Orbit(replace(self._diver, delay=delay), self._orbit.period, error)


def _opens_a_valve_fully(orbit: Orbit) -> bool:
    """Whether the orbit, which was found without valves, needs gas faster than they pass it."""
    time, step = np.linspace(0, orbit.period, VALVE_CHECKS, retstep=True)
    gas = Flow(orbit.diver).gas(orbit.at(time), orbit.at(time, 1))
    inflow = np.diff(gas) / step
    return bool(inflow.max() > orbit.diver.inflate_rate or -inflow.min() > orbit.diver.vent_rate)


@np.errstate(all="ignore")  # a guess that runs off fails the tests below
def _corrected(guess: Orbit) -> Orbit | None:
    """The orbit that Newton's method finds from a guess, unless it strays, as it may to rest."""
    flow = Flow(guess.diver)
    size = np.ptp(guess.error)
    error = guess.error
    period = guess.period
    for _ in range(NEWTON_STEPS):
        error_step, period_share = _newton_step(flow, guess.diver.delay, error, period)
        error = error + error_step
        period = period * (1 + period_share)

        near_in_shape = np.abs(error - guess.error).max() < STRAYED * size
        near_in_period = abs(period / guess.period - 1) < STRAYED
        if not (near_in_shape and near_in_period):
            return None
        if max(np.abs(error_step).max() / size, abs(period_share)) < TOLERANCE:
            return Orbit(guess.diver, float(period), error)
    return None


def _newton_step(flow: Flow, delay: float, error: Floats, period: float) -> tuple[Floats, float]:
    """One correction to the error at the nodes, and the share by which to lengthen the period.

    There is an equation for each node: the record's own second derivative must be the acceleration
    that the forces give. One more pins the phase: the velocity must be zero at the first node.
    """
    harmonic = np.fft.fftfreq(error.size, 1 / error.size)
    rate = 2j * math.pi / period * harmonic  # times the spectrum, this takes a derivative
    lag = np.exp(-rate * delay)  # and this delays the record
    ones = np.ones_like(rate)

    # Five signals follow from the error: itself, the velocity, both of them one delay earlier, and
    # the second derivative. Each array below has a row for each, in that order.
    velocity_row = 1
    factors = np.array([ones, rate, lag, rate * lag, rate**2])
    # -d ln(factor) / d ln(period), for each factor. Below, `a_by_b` is the derivative of a by b.
    falls = np.array([0 * ones, ones, -rate * delay, 1 - rate * delay, 2 * ones])
    spectrum = np.fft.fft(error)
    signals, signals_by_period = np.fft.ifft(np.array([factors, -factors * falls]) * spectrum).real
    signals_by_error = np.array([circulant(column) for column in np.fft.ifft(factors).real])

    state = signals[:-1]
    second_derivative = signals[-1]
    mismatch = _acceleration(flow, state) - second_derivative
    # How much each signal counts in the second derivative less the acceleration, at each node.
    weights = np.vstack([-_slopes(flow, state), np.ones(error.size)])
    motion_by_error = np.einsum("ki,kij->ij", weights, signals_by_error)
    motion_by_period = (weights * signals_by_period).sum(axis=0)[:, None]
    phase_by_error = signals_by_error[velocity_row, :1]
    phase_by_period = signals_by_period[velocity_row, :1, None]

    jacobian = np.block([[motion_by_error, motion_by_period], [phase_by_error, phase_by_period]])
    step = np.linalg.solve(jacobian, np.append(mismatch, -signals[velocity_row, 0]))
    return step[:-1], step[-1]


def _acceleration(flow: Flow, state: Floats) -> Floats:
    """`state` has four rows: the error, the velocity, and both of them one delay earlier."""
    error, velocity, seen_error, seen_velocity = state
    return flow.acceleration(error, velocity, flow.gas(seen_error, seen_velocity))


def _slopes(flow: Flow, state: Floats) -> Floats:
    """The slope of the acceleration in each row of the state, by central differences."""
    slopes = []
    for unit in np.eye(len(state)):
        nudge = NUDGE * unit[:, None]
        rise = _acceleration(flow, state + nudge) - _acceleration(flow, state - nudge)
        slopes.append(rise / (2 * NUDGE))
    return np.array(slopes)
