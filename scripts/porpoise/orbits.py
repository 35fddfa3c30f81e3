"""Periodic orbits, as a boundary-value problem: Fourier collocation, continued in the delay.

On evenly spaced nodes, the derivative and the delay of a periodic record are both products in its
spectrum. Newton's method then solves the equation of motion at the nodes, and for the period. The
error falls as the cube of the nodes, as the drag has a corner, or as the square under saturation.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import circulant

from porpoise.arrays import Floats
from porpoise.averaging import amplitude_slope
from porpoise.collocation.floquet import multipliers
from porpoise.errors import NotApplicable, ResolutionError, require
from porpoise.hopf import critical_delay, hopf_onset
from porpoise.kernel.flow import Flow
from porpoise.model import Diver
from porpoise.validation.arguments import as_number, as_seconds, as_whole

NEWTON_STEPS = 12
TOLERANCE = 1e-6  # on Newton's last step, relative; what is left is far smaller
FIRST_EXCESS = 1e-4  # of the critical delay: near enough to onset for the closed form to be a guess
SHORTEST_STRIDE = 1e-3  # in the logarithm of the excess
FLOQUET_ORDERS = 64, 128, 256  # under saturation the error falls only as one over the order
TRIVIAL_TOLERANCE = 1e-2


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
        spectrum[1:] *= 2
        rates = 2j * math.pi / self.period * np.arange(spectrum.size)
        waves = np.exp(np.multiply.outer(as_seconds("time", time), rates))
        return np.asarray((waves @ (spectrum * rates**derivative)).real)

    @property
    def amplitude(self) -> float:
        """Half of peak-to-peak, in m."""
        spectrum, fine = np.fft.rfft(self.error), 256
        return float(np.ptp(np.fft.irfft(fine * spectrum, fine * self.error.size))) / 2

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
        flow, delay = Flow(self.diver), self.diver.delay

        def slopes(time: Floats) -> Floats:
            state = [self.at(time - lag, order) for lag in (0, delay) for order in (0, 1)]
            return _linearized(flow, np.array(state))[1]

        for order in FLOQUET_ORDERS:
            values = multipliers(slopes, delay, self.period, order)
            trivial = values[place := np.abs(values - 1).argmin()]
            if abs(trivial - 1) <= TRIVIAL_TOLERANCE:
                return complex(trivial), complex(max(np.delete(values, place), key=abs))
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
    onset, slope = critical_delay(diver), amplitude_slope(diver)
    wave = np.cos(np.linspace(0, 2 * math.pi, 2 * harmonics + 1, endpoint=False))
    excess, stride = FIRST_EXCESS * onset, 1.0
    period = diver.period_of(hopf_onset(diver.groups).frequency)
    rest = diver.rest_error
    orbit = Orbit(diver, period, rest + slope * excess * wave)
    for given in delays:
        delay = as_number("delay", as_seconds("delay", given))
        if delay <= onset:
            raise NotApplicable(f"there is no cycle at a delay of {delay:.4g} s, short of onset")
        arrived = False
        while not arrived:
            gap = math.log((delay - onset) / excess)
            trial = onset + excess * math.exp(math.copysign(stride, gap))
            slowed = replace(diver, delay=delay if abs(gap) <= stride else trial)
            growth = (slowed.delay - onset) / excess
            if found := _corrected(
                Orbit(slowed, orbit.period, rest + growth * (orbit.error - rest))
            ):
                orbit, excess, arrived = found, slowed.delay - onset, slowed.delay == delay
                stride = min(1.5 * stride, 1.0)
            elif (stride := min(stride, abs(gap)) / 2) < SHORTEST_STRIDE:
                raise NotApplicable(f"the cycle cannot be followed past {onset + excess:.4g} s")
            if orbit.error.min() <= -diver.target_depth:
                raise NotApplicable(f"the cycle reaches the surface by {onset + excess:.4g} s")
        if diver.has_valves and _opens_a_valve_fully(orbit):
            raise NotApplicable(f"at {delay:.4g} s the valves limit the cycle, which needs runs")
        yield orbit


def _opens_a_valve_fully(orbit: Orbit) -> bool:
    time, step = np.linspace(0, orbit.period, 2001, retstep=True)
    flow = np.diff(Flow(orbit.diver).gas(orbit.at(time), orbit.at(time, 1))) / step
    return bool(flow.max() > orbit.diver.inflate_rate or -flow.min() > orbit.diver.vent_rate)


@np.errstate(all="ignore")  # a guess that runs off fails the tests below
def _corrected(guess: Orbit) -> Orbit | None:
    """The orbit that Newton's method finds from a guess, unless it strays, as it may to rest."""
    flow, delay, x = Flow(guess.diver), guess.diver.delay, guess.error
    harmonic, period = np.fft.fftfreq(x.size, 1 / x.size), guess.period
    for _ in range(NEWTON_STEPS):
        rate = 2j * math.pi / period * harmonic
        lag = np.exp(-rate * delay)
        # What gives x, v, their delayed values and the acceleration; and its slope in log period.
        factors = np.array([rate**0, rate, lag, rate * lag, rate**2])
        stretch = -factors * np.array(
            [0 * rate, rate**0, -rate * delay, 1 - rate * delay, 2 + 0 * rate]
        )
        state, by_period = np.fft.ifft(np.array([factors, stretch]) * np.fft.fft(x)).real
        matrices = np.array([circulant(column) for column in np.fft.ifft(factors).real])
        acceleration, slopes = _linearized(flow, state[:4])
        weights = np.vstack([-slopes, np.ones(x.size)])
        # The last row pins the phase: the velocity is zero at the first node.
        jacobian = np.block(
            [
                [np.einsum("ki,kij->ij", weights, matrices), (weights * by_period).sum(0)[:, None]],
                [matrices[1, :1], by_period[1, :1, None]],
            ]
        )
        step = np.linalg.solve(jacobian, np.append(acceleration - state[4], -state[1, 0]))
        x, period = x + step[:-1], period * (1 + step[-1])
        size = np.ptp(guess.error)
        if not (np.abs(x - guess.error).max() < size / 4 and abs(period / guess.period - 1) < 0.25):
            return None
        if max(np.abs(step[:-1]).max() / size, abs(step[-1])) < TOLERANCE:
            return Orbit(guess.diver, float(period), x)
    return None


def _linearized(flow: Flow, state: Floats) -> tuple[Floats, Floats]:
    """The acceleration, and its slopes in x, v and their delayed values, by central differences."""

    def acceleration(x: Any, v: Any, seen_x: Any, seen_v: Any) -> Any:
        return flow.acceleration(x, v, flow.gas(seen_x, seen_v))

    nudge = 1e-7
    above, below = (
        np.array([acceleration(*(state + way * nudge * unit[:, None])) for unit in np.eye(4)])
        for way in (1, -1)
    )
    return acceleration(*state), (above - below) / (2 * nudge)
