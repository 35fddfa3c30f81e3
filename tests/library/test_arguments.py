"""Every public function, on values as people hold them: the right answer, or an InputError."""

from dataclasses import fields, is_dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas
import pytest
import xarray

import porpoise
from porpoise import InputError, load_divers
from project import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:.*converting a masked element")

D1 = load_divers(ROOT / "config")["D1"]
TIME = np.arange(0, 200, 0.25)
RECORD = np.round(1024 * 12 * np.exp(-TIME / 64) * np.cos(TIME / 4)) / 1024  # exact in float32
GROUPS = np.array([0.5, 4.0, 0.75, 0.25])
PAIR = np.array([0.25, 0.5])


def flat(answer):
    if is_dataclass(answer):
        answer = [getattr(answer, f.name) for f in fields(answer) if f.name != "diver"]
    if isinstance(answer, list | tuple):
        return np.concatenate([flat(part) for part in answer])
    return np.ravel(answer).astype(complex)


# Each function, with an argument that single precision holds exactly.
CALLS = {
    "amplitude": (porpoise.amplitude, RECORD),
    "variance": (porpoise.variance, RECORD),
    "autocorrelation": (porpoise.autocorrelation, RECORD),
    "complexity_entropy": (lambda x: porpoise.complexity_entropy(x, dimension=4, lag=1), RECORD),
    "period": (lambda x: porpoise.period(TIME, x), RECORD),
    "recovery_rate": (lambda x: porpoise.recovery_rate(TIME, x, floor=0, transient=0), RECORD),
    "characteristic": (lambda x: porpoise.characteristic(x, 0.1 + 1j), GROUPS),
    "characteristic_roots": (lambda x: porpoise.characteristic_roots(x, 2), GROUPS),
    "rightmost_root": (porpoise.rightmost_root, GROUPS),
    "hopf_onset": (porpoise.hopf_onset, GROUPS),
    "rightmost_roots": (lambda x: porpoise.rightmost_roots(x, 4, x, 0.3), PAIR),
    "hopf_boundary": (lambda x: porpoise.hopf_boundary(x, x, x), PAIR),
    "frequency_response": (lambda x: porpoise.frequency_response(D1, x), PAIR),
    "escape_boundary": (lambda x: porpoise.escape_boundary(D1, x, "deep"), PAIR),
    "periodic_orbits": (lambda x: list(porpoise.periodic_orbits(D1, x)), np.array([3.5, 3.75])),
    "simulate_ensemble": (lambda x: porpoise.simulate_ensemble(D1, 9, initial_error=x), PAIR),
    "simulate": (
        lambda x: porpoise.simulate(D1, x[1], initial_error=x[1], noise=x[1], seed=1),
        PAIR,
    ),
    "drift": (lambda x: porpoise.drift(D1, 9, step=x[1], initial_error=x[1], min_depth=x[1]), PAIR),
}
OF_A_DIVER = {
    "critical_delay": porpoise.critical_delay,
    "escape_margins": porpoise.escape_margins,
    "escape_boundary": lambda diver: porpoise.escape_boundary(diver, [0.2], "deep"),
    "periodic_orbits": lambda diver: list(porpoise.periodic_orbits(diver, [4])),
    "drift": lambda diver: porpoise.drift(diver, 60),
    "simulate": lambda diver: porpoise.simulate(diver, 60, initial_error=1),
}
SAME = {
    "float32": lambda x: x.astype(np.float32),
    "list": np.ndarray.tolist,
    "text": lambda x: x.astype(str),
    "objects": lambda x: x.astype(object),
    "nothing masked": np.ma.masked_invalid,
    "series": pandas.Series,
    "data array": xarray.DataArray,
}


def spoiled(value, dtype=None):
    return lambda x: np.array([x[0], value, *x[2:]], dtype)


UNUSABLE = {
    "masked": lambda x: np.ma.masked_values(spoiled(9.97e36)(x), 9.97e36),
    "word": spoiled("n/a"),
    "complex": spoiled(1j),
    "dates": lambda x: np.datetime64("2026-01-01") + np.arange(x.size),
}


def test_every_function_that_takes_numbers_is_here():
    functions = {name for name in porpoise.__all__ if name.islower()}
    assert functions - CALLS.keys() - OF_A_DIVER.keys() == {
        "law",
        "load_divers",
        "read_dives",
        "snakefile",
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_the_same_numbers_give_the_same_answer(name):
    call, values = CALLS[name]
    expected = flat(call(values))
    for kind, held in SAME.items():
        np.testing.assert_array_equal(flat(call(held(values))), expected, err_msg=kind)


@pytest.mark.parametrize("kind", UNUSABLE)
@pytest.mark.parametrize("name", CALLS)
def test_what_is_no_number_is_refused(name, kind):
    call, values = CALLS[name]
    with pytest.raises(InputError):
        call(UNUSABLE[kind](values))


@pytest.mark.parametrize("name", OF_A_DIVER)
def test_a_diver_in_single_precision(name):
    single = replace(
        D1, target_depth=np.float32(15), weight_excess=np.float16(40), delay=np.int8(2)
    )
    np.testing.assert_array_equal(flat(OF_A_DIVER[name](single)), flat(OF_A_DIVER[name](D1)))
    assert porpoise.escape_boundary(single, 0.2, "deep") == pytest.approx(40.070, abs=5e-4)


@pytest.mark.parametrize("name", [name for name in CALLS if CALLS[name][1] is RECORD])
def test_a_record_is_one_series_without_gaps(name):
    call = CALLS[name][0]
    assert call(RECORD[:, None]) == call(RECORD)
    with pytest.raises(InputError, match=r"shape \(800, 2\)"):
        call(np.column_stack([TIME, RECORD]))
    with pytest.raises(InputError, match="no gaps"):
        call(spoiled(np.nan)(RECORD))


SPANS = (1000 * TIME).astype("m8[ms]")
TIMES = {
    "timedelta64": SPANS,
    "datetime64": np.datetime64("2026-01-01", "ns") + SPANS,
    "timedelta": [timedelta(seconds=t) for t in TIME],
    "datetime": [datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=t) for t in TIME],
    "index with a zone": pandas.date_range("2026-01-01", periods=800, freq="250ms", tz="UTC"),
}


@pytest.mark.parametrize("kind", TIMES)
def test_dates_and_durations_count_in_seconds(kind):
    assert porpoise.period(TIMES[kind], RECORD) == porpoise.period(TIME, RECORD)
    rate = porpoise.recovery_rate(TIMES[kind], RECORD, floor=0, transient=0)
    assert rate == pytest.approx(1 / 64, rel=2e-3)


def test_a_horizon_may_be_a_duration():
    for horizon in np.timedelta64(2, "m"), timedelta(minutes=2):
        assert porpoise.simulate(D1, horizon).time[-1] == 120


@pytest.mark.parametrize("seed", [-1, 1.5, "a"])
def test_a_bad_seed_is_named(seed):
    with pytest.raises(InputError, match=f"seed is {seed!r};"):
        porpoise.simulate(D1, 9, noise=0.001, seed=seed)


def test_times_must_fit_their_record():
    with pytest.raises(InputError, match="time has 801 values and record 800"):
        porpoise.period([*TIME, 200], RECORD)
    with pytest.raises(InputError, match="backward after index 0"):
        porpoise.recovery_rate(TIME[::-1], RECORD, floor=0, transient=0)


def test_shapes_that_do_not_broadcast_are_named():
    with pytest.raises(InputError, match=r"initial_velocity \(3,\)"):
        porpoise.simulate_ensemble(D1, 9, initial_error=PAIR, initial_velocity=[1, 2, 3])
