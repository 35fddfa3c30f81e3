"""Random dives with random faults, of which the sound samples are known by construction.

Each kind of fault is a function that spoils a `Log` in place.
"""

from dataclasses import dataclass

import numpy as np

SENTINELS = 655.35, 327.67, 999.0, -99.0


@dataclass
class Log:
    time: np.ndarray
    depth: np.ndarray
    sound: np.ndarray  # whether each sample is to be kept
    interval: int
    dives: int = 1

    def spoil(self, places, values):
        self.depth[places] = values
        self.sound[places] = False

    @property
    def jump(self):
        """A step, in m, that is well beyond what a diver could make between two samples."""
        return 5 + 2.5 * self.interval

    def place_at_depth(self, random):
        """A sample after the descent, and well before the ascent to the safety stop."""
        return int(random.uniform(0.1, 0.6) * self.time.size)


def sound_dive(random, interval):
    """Two levels and a safety stop, with a swing and noise, logged to a centimetre."""
    duration = 10 * random.integers(200, 360)
    deepest = random.uniform(12, 40)
    shares = [0, 0.07, 0.35, 0.5, 0.75, 0.87, 0.96, 1]
    depths = [0, deepest, deepest, 0.7 * deepest, 0.6 * deepest, 5, 5, 0]
    time = np.arange(0.0, duration + 1, interval)
    depth = np.interp(time / duration, shares, depths)
    swing = random.uniform(0, 0.5) * np.sin(2 * np.pi * time / random.uniform(16, 36))
    depth += np.minimum(depth / 5, 1) * (swing + 0.02 * random.standard_normal(time.size))
    return Log(time, depth.round(2), np.ones(time.size, bool), interval)


def wild_values(random, log, count):
    """Sentinels, and depths that are plausible but far below the whole dive."""
    spikes = log.depth.max() + log.jump + random.uniform(5, 150, count)
    return np.where(random.random(count) < 0.4, random.choice(SENTINELS, count), spikes)


def few_places(random):
    """The offsets of one to four samples among six, so that sound ones may lie between them."""
    return random.choice(6, random.integers(1, 5), replace=False)


def no_fault(random, log):
    pass


def wild_at_start(random, log):
    places = few_places(random)
    log.spoil(places, wild_values(random, log, places.size))


def wild_at_end(random, log):
    places = -1 - few_places(random)
    log.spoil(places, wild_values(random, log, places.size))


def wild_within(random, log):
    places = random.integers(log.time.size - 6) + few_places(random)
    log.spoil(places, wild_values(random, log, places.size))


def wild_throughout(random, log):
    places = random.choice(log.time.size, log.time.size // 30, replace=False)
    log.spoil(places, wild_values(random, log, places.size))


def zeros(random, log):
    """Only where a zero is a jump away, since no method can tell it from a true one elsewhere."""
    places = log.place_at_depth(random) + few_places(random)
    if log.depth[places].min() > log.jump:
        log.spoil(places, 0)


def stuck(random, log):
    length = int(random.uniform(30, 180) / log.interval)
    last_start = log.time.size - length
    start = random.choice([0, random.integers(last_start), last_start])
    value = log.depth.max() + log.jump + random.uniform(0, 30)
    log.spoil(slice(start, start + length), value)


def lasting_step(random, log):
    log.depth[log.place_at_depth(random) :] += log.jump + random.uniform(0, 10)


def gap_at_depth(random, log):
    log.time[log.place_at_depth(random) :] += random.uniform(601, 3000)


def add_second_dive(random, log, pause, shallowest):
    """Both dives are from a logger that records nothing above the depth `shallowest`."""
    second = sound_dive(random, log.interval)
    time = np.append(log.time, log.time[-1] + pause + second.time)
    depth = np.append(log.depth, second.depth)
    recorded = depth >= shallowest
    log.time, log.depth = time[recorded], depth[recorded]
    log.sound = np.ones(log.time.size, bool)
    log.dives = 2


def two_dives_hours_apart(random, log):
    add_second_dive(random, log, 3600 * random.uniform(2, 30), random.uniform(0, 4))


def two_dives_an_hour_apart(random, log):
    add_second_dive(random, log, 3600 * random.uniform(0.3, 2), random.uniform(0, 3))


def two_dives_with_wild_ends(random, log):
    add_second_dive(random, log, 3600 * random.uniform(0.3, 2), shallowest=0)
    last_of_first = np.diff(log.time).argmax()
    log.spoil([last_of_first, last_of_first + 1], wild_values(random, log, 2))


FAULTS = (
    no_fault,
    wild_at_start,
    wild_at_end,
    wild_within,
    wild_throughout,
    zeros,
    stuck,
    lasting_step,
    gap_at_depth,
    two_dives_hours_apart,
    two_dives_an_hour_apart,
    two_dives_with_wild_ends,
)


def random_log(fault, seed, intervals=(1, 2, 5, 10)):
    random = np.random.default_rng(seed)
    log = sound_dive(random, int(random.choice(intervals)))
    fault(random, log)
    return log
