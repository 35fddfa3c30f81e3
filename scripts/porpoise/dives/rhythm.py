"""The test for a rhythm in one hold: a spectral peak over a smooth background.

Each candidate frequency is scored by how far its log power stands above a smooth curve through the
rest of the spectrum. The hold's best score is then ranked among the best scores of seeded random
walks, which have no rhythm. Comparing best with best pays for having tried many frequencies.

The settings are calibrated together, and docs/dives.md says what fails if they are changed.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar
from scipy.signal.windows import tukey

from porpoise.arrays import Booleans, Floats


class Band(NamedTuple):
    """A range of frequencies, whose top is lowered for a coarse logger."""

    lowest: float  # Hz
    highest: float  # Hz
    most_cycles_per_sample: float  # under the 0.5 at which a cycle can no longer be seen

    def contains(self, frequency: Floats, interval: int) -> NDArray[np.bool_]:
        """Whether each frequency is in the band, with its ends, for samples so many s apart."""
        highest = min(self.highest, self.most_cycles_per_sample / interval)
        return (frequency > self.lowest - ROUNDING) & (frequency < highest + ROUNDING)


# The background is fitted over a wider band than the candidates, so that it is not extrapolated.
BACKGROUND = Band(lowest=1 / 120, highest=1 / 8, most_cycles_per_sample=0.45)
CANDIDATES = Band(lowest=1 / 45, highest=1 / 10, most_cycles_per_sample=0.4)
ROUNDING = 1e-12  # Hz, by which a frequency at the end of a band may seem to be outside it

TAPERED_SHARE = 0.25  # of a record, so that little power leaks from one frequency to the others
PADDING = 2  # a record is padded with zeros to this many times its length, for a finer spectrum
LEAST_POWER = 1e-12  # m2, added so that a power of 0 has a logarithm
BACKGROUND_DEGREE = 2  # of the polynomial in log frequency
LEFT_OUT = 3  # frequencies on each side of a candidate, which its own peak would raise
DRIFT_DEGREE = 3  # of the polynomial in time that is fitted along with the sine
REFINING_REACH = 1.5  # spacings of the candidates, to either side of the best, for its period

WALKS = 19_999  # with the hold itself they make 20,000, so p is a round number
WALK_BATCHES = 10  # in which the walks are scored, to save memory


class Rhythm(NamedTuple):
    period: float  # s
    peak_to_peak: float  # m
    p: float  # the chance that a random walk has so sharp a peak


class _Sine(NamedTuple):
    peak_to_peak: float  # m
    misfit: float  # m2, the sum of the squared residuals


def best_rhythm(depth: Floats, interval: int, is_sound: Booleans) -> Rhythm:
    """The likeliest rhythm in depths, in m, that are `interval` seconds apart.

    Its period and size are fitted to the sound samples alone.
    """
    screen = screen_for(depth.size, interval)
    scores = screen.scores(depth)
    walks_as_high = WALKS - np.searchsorted(screen.null, scores.max())
    p = (1 + walks_as_high) / (1 + WALKS)  # the hold counts as one more walk

    # A cycle between two candidates would come out too small at either.
    time = interval * np.flatnonzero(is_sound).astype(float)
    best = screen.candidates[scores.argmax()]
    reach = REFINING_REACH * (screen.candidates[1] - screen.candidates[0])
    frequency = minimize_scalar(
        lambda frequency: _fitted_sine(time, depth[is_sound], frequency).misfit,
        bounds=(best - reach, best + reach),
        method="bounded",
    ).x
    size = _fitted_sine(time, depth[is_sound], frequency).peak_to_peak
    return Rhythm(float(1 / frequency), size, float(p))


def _fitted_sine(time: Floats, depth: Floats, frequency: float) -> _Sine:
    """The sine of this frequency that, on top of a slow drift, fits the depths best."""
    phase = math.tau * frequency * time
    drift_terms = np.vander(2 * time / time[-1] - 1, DRIFT_DEGREE + 1)
    terms = np.column_stack([np.cos(phase), np.sin(phase), drift_terms])
    coefficients = np.linalg.lstsq(terms, depth)[0]
    cosine, sine = coefficients[:2]
    return _Sine(2 * math.hypot(cosine, sine), float(np.sum((depth - terms @ coefficients) ** 2)))


class Screen:
    """The test for records of `size` samples that are `interval` seconds apart.

    Attributes
    ----------
    candidates : ndarray
        The frequencies that are tried, in Hz.
    null : ndarray
        The best score of each random walk, in rising order.
    """

    def __init__(self, size: int, interval: int) -> None:
        self._padded_size = PADDING * size
        bins = np.arange(self._padded_size // 2 + 1, dtype=float)
        all_frequencies = bins / (self._padded_size * interval)
        self._in_background = BACKGROUND.contains(all_frequencies, interval)
        frequencies = all_frequencies[self._in_background]
        candidate_places = np.flatnonzero(CANDIDATES.contains(frequencies, interval))

        self.candidates = frequencies[candidate_places]
        self._taper = tukey(size - 1, TAPERED_SHARE)  # there is one step fewer than samples
        self._weights = _excess_weights(frequencies, candidate_places)
        self.null = self._best_scores_of_walks(size, seed=interval)

    def scores(self, depth: Floats) -> Floats:
        """The score of each candidate. `depth` is one record, or has a row for each of several."""
        # The steps of a random walk have a flat spectrum, and their mean is the steady drift.
        steps = np.diff(depth)
        tapered = (steps - steps.mean(axis=-1, keepdims=True)) * self._taper
        spectrum = np.fft.rfft(tapered, self._padded_size)
        power = np.abs(spectrum[..., self._in_background]) ** 2
        return np.asarray(np.log(power + LEAST_POWER) @ self._weights.T)

    def _best_scores_of_walks(self, size: int, seed: int) -> Floats:
        random = np.random.default_rng(seed)
        best_scores = []
        for batch in np.array_split(range(WALKS), WALK_BATCHES):
            walks = random.standard_normal((len(batch), size)).cumsum(axis=1)
            best_scores.append(self.scores(walks).max(axis=1))
        return np.sort(np.concatenate(best_scores))


# Scoring the walks is the slow part, so all holds of one length and interval share a screen.
screen_for = cache(Screen)


def _excess_weights(frequencies: Floats, candidate_places: NDArray[np.intp]) -> Floats:
    """A row of weights for each candidate, which turns a log spectrum into that candidate's score.

    A least-squares fit is linear in its data. So the candidate's log power, less the value there of
    a polynomial fitted to the other frequencies, is a weighted sum of the log powers. Each row is
    scaled to length 1, which gives every candidate's score the same spread.
    """
    terms = np.vander(np.log(frequencies), BACKGROUND_DEGREE + 1)
    weights = np.zeros((candidate_places.size, frequencies.size))
    for row, place in enumerate(candidate_places):
        is_fitted = np.abs(np.arange(frequencies.size) - place) > LEFT_OUT
        weights[row, is_fitted] = -terms[place] @ np.linalg.pinv(terms[is_fitted])
        weights[row, place] = 1
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))
