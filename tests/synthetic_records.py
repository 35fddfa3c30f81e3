"""Random records whose period is known by construction.

Each kind is a function of a random generator, the time in s, and the number of swings so far.
"""

import math

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

DURATION = 900  # s
STEP = 0.2  # s


def sine(cycles):
    return np.sin(2 * np.pi * cycles)


def modulated(random, time, swings):
    size = 1 + random.uniform(0.1, 0.4) * sine(swings / random.uniform(3, 9) + random.random())
    return size * sine(swings)


def wandering(random, time, swings):
    mean = random.uniform(0.1, 0.4) * sine(swings / random.uniform(5, 12) + random.random())
    return mean + sine(swings)


def rippled(random, time, swings):
    ripple = random.uniform(0.1, 0.3) * sine(time / random.uniform(3, 5) + random.random())
    return sine(swings) + ripple


def with_white_noise(random, time, swings):
    return sine(swings) + 0.2 * random.standard_normal(time.size)


def with_smooth_noise(random, time, swings):
    noise = gaussian_filter1d(random.standard_normal(time.size), 2 / STEP)
    return sine(swings) + 0.1 * noise / noise.std()


def decaying(random, time, swings):
    return np.exp(-time / random.uniform(200, 900)) * sine(swings)


def sawtooth(random, time, swings):
    return 2 * (swings % 1) - 1


def jittered(random, time, swings):
    """Each swing is up to 15% longer or shorter than their mean."""
    count = math.ceil(swings[-1])
    lengths = random.uniform(0.85, 1.15, count)
    starts = np.append(0, np.cumsum(lengths / lengths.mean()))
    return sine(np.interp(swings, starts, np.arange(count + 1)))


def doubled(random, time, swings):
    return sine(swings) + random.uniform(0.3, 0.8) * sine(swings / 2 + random.random())


def alternating(random, time, swings):
    return np.where(swings % 2 < 1, 1, random.uniform(0.2, 0.5)) * sine(swings)


def one_large_in_three(random, time, swings):
    return np.where(swings % 3 < 1, 1, random.uniform(0.2, 0.45)) * sine(swings)


def white_noise(random, time, swings):
    return random.standard_normal(time.size)


def red_noise(random, time, swings):
    kept = random.uniform(0.8, 0.99)
    return lfilter([1], [1, -kept], random.standard_normal(time.size))


def random_walk(random, time, swings):
    return random.standard_normal(time.size).cumsum()


def drift(random, time, swings):
    return random.uniform(-5, 5) * time / DURATION + 0.1 * random.standard_normal(time.size)


ONE_LENGTH = modulated, wandering, rippled, with_white_noise, with_smooth_noise, decaying, sawtooth
SWINGS_IN_PERIOD = {
    **dict.fromkeys([*ONE_LENGTH, jittered], 1),
    **{doubled: 2, alternating: 2, one_large_in_three: 3},
    **dict.fromkeys([white_noise, red_noise, random_walk, drift], math.nan),
}


def random_record(kind, seed):
    """The time, the record and its true period, which is NaN if it has none."""
    random = np.random.default_rng(seed)
    time = np.arange(0, DURATION, 1.0 if kind is sawtooth else STEP)
    swing = random.uniform(16, 36)
    record = kind(random, time, time / swing + random.random())
    return time, record, SWINGS_IN_PERIOD[kind] * swing
