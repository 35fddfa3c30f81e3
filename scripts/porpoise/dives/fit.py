"""FIT, as Garmin and Suunto write it. A file has one dive, but files may be chained."""

from collections.abc import Iterator
from typing import IO

import fitdecode
import numpy as np

from porpoise.dives.profile import BREATH_HOLD, Dive, Samples, unusable
from porpoise.dives.quantities import METRES, unit_of
from porpoise.errors import InputError

# FIT gives each sport and sub-sport a number.
SCUBA_SUB_SPORTS = {53, 54, 55, 63}  # single-gas, multi-gas, gauge and rebreather diving
BREATH_HOLD_SUB_SPORTS = {56, 57, 121}  # apnea diving, apnea hunting and dynamic apnea
SNORKELLING_SPORT = 82

# A file that is not marked scuba is guessed to be breath-hold if it has many descents, all short.
DESCENT_DEPTH = 1.5  # m: a descent is a time spent deeper than this
LEAST_DESCENTS = 3
LONGEST_BREATH = 180  # s
GUESS = (
    "skipped on a guess: the file does not say that it is scuba, and three or more descents that "
    "all last under 3 minutes suggest a breath-hold session"
)


def read_fit(file: IO[bytes]) -> Iterator[Dive]:
    """A dive for each of the chained files that has depths, or one unusable dive if none has."""
    activities = _activities_in(file)
    # A watch may chain a file of heart rates to that of the dive.
    with_depths = [activity for activity in activities if activity.samples.has_any]
    for activity in with_depths or activities[:1]:
        dive = activity.samples.cleaned(from_zero=True)
        if not activity.is_marked_scuba and _is_many_short_descents(dive):
            yield unusable(GUESS)
        else:
            yield dive


def _activities_in(file: IO[bytes]) -> list["_Activity"]:
    activities: list[_Activity] = []
    try:
        # The reader is lenient, since a file with a small flaw often still has a whole dive.
        frames = fitdecode.FitReader(
            file,
            check_crc=fitdecode.CrcCheck.READONLY,
            error_handling=fitdecode.ErrorHandling.IGNORE,
        )
        for frame in frames:
            if frame.frame_type == fitdecode.FIT_FRAME_HEADER:
                activities.append(_Activity())
            elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                activities[-1].samples.note("its checksum is wrong, so it may be damaged")
            elif frame.frame_type == fitdecode.FIT_FRAME_DATA:
                activities[-1].take(frame)
    except fitdecode.FitEOFError:
        raise InputError("the FIT file is cut short") from None
    except InputError:
        raise
    except Exception:  # of many kinds, from bytes that are not what their definition says
        raise InputError("the FIT file is damaged") from None
    return activities


class _Activity:
    """One file of a chain, while it is being read.

    Depths may come from the watch itself, or from an app on it, which writes a developer field.
    """

    def __init__(self) -> None:
        self.is_marked_scuba = False
        self._from_watch = Samples()
        self._from_app = Samples()
        self._app_depth_is_scaled = False  # then its values are not in the unit that it names

    @property
    def samples(self) -> Samples:
        """The watch's samples, or the app's if the watch has recorded none."""
        if self._from_app.has_any and not self._from_watch.has_any:
            return self._from_app
        return self._from_watch

    def take(self, message: fitdecode.FitDataMessage) -> None:
        """Keep what one message says of the sport or the depth."""
        fields = [field for field in message.fields if field.raw_value is not None]
        standard = {field.name: field.raw_value for field in fields if not _is_from_app(field)}
        if message.name in ("session", "sport"):
            self._take_sport(standard.get("sport"), standard.get("sub_sport"))
        elif message.name == "field_description" and _is_depth(standard.get("field_name")):
            has_scale = standard.get("scale", 1) != 1
            self._app_depth_is_scaled = has_scale or bool(standard.get("offset"))
        elif message.name == "record" and "timestamp" in standard:
            for field in fields:
                if _is_depth(field.name):
                    self._take_depth(standard["timestamp"], field)

    def _take_sport(self, sport: int | None, sub_sport: int | None) -> None:
        if sub_sport in SCUBA_SUB_SPORTS:
            self.is_marked_scuba = True
        if sub_sport in BREATH_HOLD_SUB_SPORTS or sport == SNORKELLING_SPORT:
            self._from_watch.skipped = BREATH_HOLD

    def _take_depth(self, time: float, field: fitdecode.types.FieldData) -> None:
        if not _is_from_app(field):
            self._from_watch.add(time, field.value)
            return
        unit = unit_of(field.units or "")
        if unit in METRES and not self._app_depth_is_scaled:
            self._from_app.add(time, field.value * METRES[unit])
            self._from_app.note(f"its depth is from a developer field, in {unit}")
        else:
            self._from_app.skipped = "its depth is in a developer field of an unknown unit"


def _is_from_app(field: fitdecode.types.FieldData) -> bool:
    return bool(field.field_type == "devfield")


def _is_depth(field_name: object) -> bool:
    return str(field_name).lower() == "depth"


def _is_many_short_descents(dive: Dive) -> bool:
    """Whether a dive looks like a breath-hold session, which Suunto does not mark as one."""
    # With a sample at the surface added at both ends, every descent has a start and an end.
    is_down = np.pad(dive.depth > DESCENT_DEPTH, 1)
    changes = np.diff(is_down.astype(int))
    first_samples = np.flatnonzero(changes > 0)
    last_samples = np.flatnonzero(changes < 0) - 1
    durations = dive.time[last_samples] - dive.time[first_samples]
    return bool(durations.size >= LEAST_DESCENTS and durations.max() < LONGEST_BREATH)
