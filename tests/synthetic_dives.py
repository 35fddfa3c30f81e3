"""Seeded level holds, with or without a diver's cycle, as a logger would record them."""

from functools import cache

import numpy as np
from fit_tool.fit_file_builder import FitFileBuilder
from fit_tool.profile.messages.record_message import RecordMessage
from fit_tool.profile.messages.session_message import SessionMessage
from scipy.signal import lfilter

from porpoise import Dive, load_divers, simulate
from porpoise.dives.screen import screened
from project import ROOT

# Each as the denominator of a filter on white noise at 1 s. The smooth one has no resonance.
NOISES = {"white": [1.0], "red": [1, -0.95], "smooth": [1, -1.8, 0.81]}


@cache
def cycle_of(name):
    run = simulate(load_divers(ROOT / "config")[name], 3000, initial_error=0.5)
    return np.interp(np.arange(1000, 3000), run.time, run.error)


def verdicts(noise, interval, count, diver=None, step=0.01, rms=0.15):
    random, found = np.random.default_rng([interval, list(NOISES).index(noise)]), []
    gain = np.linalg.norm(lfilter([1], NOISES[noise], np.arange(2000) == 0))
    for _ in range(count):
        depth = 15 + rms / gain * lfilter([1], NOISES[noise], random.standard_normal(500))[-191:]
        if diver:
            depth += cycle_of(diver)[random.integers(1000) :][: depth.size]
        logged = step * np.round(depth[::interval] / step)
        found += screened(Dive(interval * np.arange(logged.size, dtype=float), logged))[1]
    return np.array([hold["verdict"] for hold in found])


def write_logbook(path, dives, minutes=45):
    """Subsurface XML at 2 s. Every tenth dive has D4's cycle."""
    random, time = np.random.default_rng(0), np.arange(0, 60 * minutes + 1, 2)
    with path.open("w") as file:
        file.write("<divelog><dives>\n")
        for number in range(dives):
            depth = 15 + lfilter([1], NOISES["red"], 0.05 * random.standard_normal(time.size))
            depth += (number % 10 == 0) * np.take(cycle_of("D4"), time, mode="wrap")
            depth *= np.minimum(1, np.minimum(time, time[-1] - time) / 90)
            samples = zip(time // 60, time % 60, depth, strict=True)
            lines = (f"<sample time='{m}:{s:02} min' depth='{z:.2f} m' />\n" for m, s, z in samples)
            file.write(f"<dive><divecomputer>\n{''.join(lines)}</divecomputer></dive>\n")
        file.write("</dives></divelog>\n")


def fit_file(depths, sub_sport=None):
    builder = FitFileBuilder(auto_define=True)
    for second, depth in enumerate(depths):
        record = RecordMessage()
        record.timestamp, record.depth = 1000 * (1_767_225_600 + second), depth
        builder.add(record)
    session = SessionMessage()
    session.timestamp, session.sub_sport = 1_767_225_600_000, sub_sport
    builder.add(session)
    return builder.build().to_bytes()
