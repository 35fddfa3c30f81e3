"""The test for a rhythm in one hold: a spectral peak over a smooth background.

Its settings are calibrated together, and docs/dives.md says what fails if they are changed.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal.windows import tukey

from porpoise.arrays import Floats

WALKS = 19_999
LEFT_OUT = 3  # frequencies on each side of a candidate, which its own peak would raise


class Rhythm(NamedTuple):
    period: float  # s
    peak_to_peak: float  # m
    p: float


def best_rhythm(depth: Floats, interval: int) -> Rhythm:
    screen = screen_for(depth.size, interval)
    scores = screen.scores(depth)
    frequency, null = screen.candidates[scores.argmax()], screen.null
    p = (1 + null.size - np.searchsorted(null, scores.max())) / (null.size + 1)

    phase = math.tau * frequency * interval * np.arange(depth.size)
    cubic = np.vander(np.linspace(-1, 1, depth.size), 4)
    fit = np.linalg.lstsq(np.column_stack([np.cos(phase), np.sin(phase), cubic]), depth)[0]
    return Rhythm(float(1 / frequency), 2 * math.hypot(*fit[:2]), float(p))


class Screen:
    """For records of one length and interval."""

    def __init__(self, size: int, interval: int) -> None:
        every = np.arange(size + 1, dtype=float) / (2 * size * interval)
        self._band = _between(every, 1 / 120, min(1 / 8, 0.45 / interval))
        frequency = every[self._band]
        places = np.flatnonzero(_between(frequency, 1 / 45, min(1 / 10, 0.4 / interval)))
        self.candidates, self._taper = frequency[places], tukey(size - 1, 0.25)

        # A row for each candidate: its log power less a quadratic's through the others, scaled.
        powers, rows = np.vander(np.log(frequency), 3), np.zeros((places.size, frequency.size))
        for row, place in zip(rows, places, strict=True):
            others = np.abs(np.arange(frequency.size) - place) > LEFT_OUT
            row[others], row[place] = -powers[place] @ np.linalg.pinv(powers[others]), 1
        self._excess = rows / np.linalg.norm(rows, axis=1, keepdims=True)

        # Comparing maxima pays for having tried many frequencies.
        random = np.random.default_rng(interval)
        parts = (
            random.standard_normal((len(part), size)) for part in np.array_split(range(WALKS), 10)
        )
        self.null = np.sort(
            np.concatenate([self.scores(x.cumsum(axis=1)).max(axis=1) for x in parts])
        )

    def scores(self, depth: Floats) -> Floats:
        """Of each candidate, along the last axis."""
        steps = np.diff(depth)
        tapered = (steps - steps.mean(axis=-1, keepdims=True)) * self._taper
        power = np.abs(np.fft.rfft(tapered, 2 * depth.shape[-1])[..., self._band]) ** 2
        return np.asarray(np.log(power + 1e-12) @ self._excess.T)


screen_for = cache(Screen)


def _between(frequency: Floats, low: float, high: float) -> NDArray[np.bool_]:
    return (frequency > low - 1e-12) & (frequency < high + 1e-12)
