"""The critical delay under a user's law, from the growth rate of very small errors in runs.

Each run gives a resting diver one kick, a sudden and tiny change of depth. A scan over many delays
gives a rough onset. Longer and finer runs then refine it, and kicks later in a dive must confirm
it. If they do not, the scan is repeated with a shorter step. The law is blamed only if that changes
nothing.

A `Probe` makes such runs for one diver and one time of the kick. Throughout, `horizon` is a run's
length in s, and `steps` is the number of steps in one delay.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from porpoise.errors import NotApplicable
from porpoise.kernel.solver_interface import FoundOnset, Solver
from porpoise.laws.growth import Probe
from porpoise.laws.scan import (
    FINEST,
    HORIZON,
    STEP_DIVISOR,
    ScanResult,
    Stability,
    rising_root,
    scan,
    with_shorter_step,
)
from porpoise.model import Diver

DIVE = 14_400  # s, for which a verdict must hold
# The times of the kick, besides 0. They are uneven, so that a law's slow rhythm is unlikely to be
# in the same phase at them all.
LATER = DIVE, 5210, 1370  # s
ACCURACY = 1e-3  # s, as the help of `critical_delay` promises
ROUGHLY = 0.01  # the share of the onset by which a late one may be off, before it is refined
SCAN_AGREEMENT = 0.005  # the share of the onset by which two scans may differ

# Each refinement makes the runs this many times as long, and their steps so many times as short.
LONGER = 2.5
FINER = 1.5
REFINEMENTS = 5  # at most: the last runs then cost some 700 times as much as the scan's
AGREEMENT = 2e-4  # s, between two refinements: what is left is then well within ACCURACY
ROUGH_REFINEMENTS = 2  # after so many, a late onset must agree to NEARLY, and no longer ROUGHLY
NEARLY = 5 * ACCURACY  # s
LATE_STEP_LAG = 2  # runs up to a late kick are long, so take the step of this many refinements ago

SEEDS = range(16)  # of a random law, whose onset is their mean
RANDOM_HORIZON = 2000  # in units of 1 / omega_0: long runs average the noise away
RANDOM_STEPS = 250_000  # at most, in one run of a random law, which bounds the cost
SEED_RANGE = 0.992, 1.008  # of the mean so far, where the next seed's onset is first sought
STRAIGHT = 0.07  # over this share of the delay, growth is linear to within the seeds' scatter
SCATTERS = 7  # standard deviations over the seeds, by which a late, shorter run may be off


class _StepTooLong(Exception):
    """Runs with the same kick, at the start, disagree when only their step differs."""


def find_onset(diver: Diver, solver: Solver) -> FoundOnset:
    """The first delay at which small errors turn from dying away to growing, all through a dive."""
    diver.require_neutral()
    early = scan(Probe(diver, solver))
    if early.verdict is Stability.MOVES:
        raise NotApplicable(f"the onset is unresolved for delays {early.tried}: {early.words}")
    # A law that switches about once in a step gives runs that disagree, though it never changes.
    # The search then starts again with a shorter step. `early` is the scan with its kick at time 0.
    while True:
        try:
            return _confirm(early)
        except (NotApplicable, _StepTooLong) as error:
            failure = error

        closer = scan(with_shorter_step(early.probe))
        within = SCAN_AGREEMENT * early.delay if solver.is_random else ACCURACY
        if isinstance(failure, NotApplicable) and closer.agrees_with(early, within):
            # The shorter step has changed nothing, so the cause is in the law.
            raise NotApplicable(_change_during_dive(early) or str(failure))
        if closer.probe.finer >= FINEST:
            raise NotApplicable(
                "the onset is unresolved, as it depends on the step, even with one that is "
                f"{closer.probe.finer} times as short as usual. The law may switch too fast"
            )
        early = closer


def _confirm(early: ScanResult) -> FoundOnset:
    """The exact onset that a scan has found roughly. NotApplicable says why there is none."""
    if early.verdict is not Stability.ONSET:
        raise NotApplicable(f"there is no onset: {early.words_with_range}")
    refine = _mean_over_seeds if early.probe.solver.is_random else _refined
    return refine(early.probe, early.delay)._replace(stable_from=early.stable_from)


def _change_during_dive(early: ScanResult) -> str:
    """How a later scan differs from the one at the start, or nothing if none does."""
    if early.is_below_late_scans:  # they would miss this onset even if the law never changed
        return ""
    for time in LATER:
        late = scan(replace(early.probe, kick_time=time))
        if not late.agrees_with(early, SCAN_AGREEMENT * early.delay):
            return (
                "there is no single onset, as it depends on when it is measured: at the start "
                f"{early.words_with_range}, but after {time:,} s {late.words_with_range}"
            )
    return ""


def _refined(probe: Probe, onset: float) -> FoundOnset:
    """Lengthen the runs and shorten their steps, until that and a later kick change nothing."""
    horizon = HORIZON / probe.diver.rate
    steps = probe.steps_per_delay(onset)
    for count in range(REFINEMENTS):
        before = onset
        horizon *= LONGER
        steps *= FINER
        growth = partial(probe.growth, horizon=horizon, steps=steps)
        onset = rising_root(growth, onset - min(ACCURACY, onset / 2), onset + ACCURACY)
        change = abs(onset - before)
        agrees = change <= AGREEMENT
        if agrees and count == 0:  # the scan's runs are too short for this to be proof
            continue

        late_steps = steps / FINER ** min(count + 1, LATE_STEP_LAG)
        if agrees and _lasts(probe, onset, ACCURACY, horizon, late_steps):
            return FoundOnset(onset, error=change, horizon=horizon)
        # Give up now if the late kicks are far off, since longer runs would be costly and not help.
        within = ROUGHLY * onset if count < ROUGH_REFINEMENTS else NEARLY
        if not _lasts(probe, onset, within, horizon, late_steps):
            # The step is to blame if even a kick at time 0 misses the onset with the late kicks'
            # step, and yet has it with a shorter one.
            shows_at_start = partial(_has_onset, probe, onset, within, horizon)
            short_steps = STEP_DIVISOR * steps
            if not shows_at_start(late_steps) and shows_at_start(short_steps):
                raise _StepTooLong
            raise _not_lasting(onset, within, horizon)
    raise NotApplicable(
        f"the onset is unresolved: runs of up to {horizon:,.0f} s, with early and late kicks, "
        f"do not agree on it ({before:.4f} and {onset:.4f} s)"
    )


def _mean_over_seeds(probe: Probe, onset: float) -> FoundOnset:
    """The onset of a random law, with its standard error."""
    steps = probe.steps_per_delay(onset)
    horizon = min(RANDOM_HORIZON / probe.diver.rate, RANDOM_STEPS * onset / steps)
    onsets = []
    for seed in SEEDS:
        growth = partial(probe.growth, horizon=horizon, steps=steps, seed=seed)
        low, high = (share * onset for share in SEED_RANGE)
        onsets.append(rising_root(growth, low, high, STRAIGHT))
        onset = float(np.mean(onsets))
    scatter = float(np.std(onsets, ddof=1))
    within = max(SCATTERS * scatter, ROUGHLY * onset)
    if not _lasts(probe, onset, within, horizon / 2, steps):
        raise _not_lasting(onset, within, horizon)
    return FoundOnset(onset, error=scatter / math.sqrt(len(SEEDS)), horizon=horizon)


def _lasts(probe: Probe, onset: float, within: float, horizon: float, steps: float) -> bool:
    """Whether each later kick, too, has this onset to `within` seconds."""
    later = (replace(probe, kick_time=time) for time in LATER)
    return all(_has_onset(late, onset, within, horizon, steps) for late in later)


def _has_onset(probe: Probe, onset: float, within: float, horizon: float, steps: float) -> bool:
    """Whether the probe's kick dies away `within` seconds below the onset, and grows above it."""
    below, above = max(onset - within, onset / 2), onset + within
    return probe.growth(below, horizon, steps) < 0 <= probe.growth(above, horizon, steps)


def _not_lasting(onset: float, within: float, horizon: float) -> NotApplicable:
    """The law may have changed within the first runs, so their onset is not that of time 0."""
    return NotApplicable(
        f"the onset is unresolved: runs over the first {horizon:,.0f} s put it near {onset:.3g} s, "
        f"but it is not within {within:.1g} s of that later in a dive"
    )
