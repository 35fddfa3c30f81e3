"""FIT, as Garmin and Suunto write it. A file has one dive, but files may be chained."""

from collections.abc import Iterator
from typing import IO, Any

import fitdecode
import numpy as np

from porpoise.dives.profile import BREATH_HOLD, Dive, Samples, unusable
from porpoise.dives.quantities import METRES, unit_of
from porpoise.errors import InputError

# The numbers of FIT's sub-sports, and of one sport.
SCUBA_SPORTS, BREATH_HOLD_SPORTS, SNORKELLING = {53, 54, 55, 63}, {56, 57, 121}, 82
GUESS = (
    "skipped on a guess: the file does not say that it is scuba, and three or more descents that "
    "all last under 3 minutes suggest a breath-hold session"
)


def read_fit(file: IO[bytes]) -> Iterator[Dive]:
    chain: list[_Activity] = []
    lenient = {
        "check_crc": fitdecode.CrcCheck.READONLY,
        "error_handling": fitdecode.ErrorHandling.IGNORE,
    }
    try:
        for frame in fitdecode.FitReader(file, **lenient):
            if frame.frame_type == fitdecode.FIT_FRAME_HEADER:
                chain.append(_Activity())
            elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                chain[-1].samples.note("its checksum is wrong, so it may be damaged")
            elif frame.frame_type == fitdecode.FIT_FRAME_DATA:
                chain[-1].take(frame)
    except fitdecode.FitEOFError:
        raise InputError("the FIT file is cut short") from None
    except InputError:
        raise
    except Exception:  # of many kinds, from bytes that are not what their definition says
        raise InputError("the FIT file is damaged") from None
    # A watch may chain a file of heart rates to that of the dive.
    for activity in [each for each in chain if each.samples.has_any] or chain[:1]:
        dive = activity.samples.cleaned(from_zero=True)
        yield dive if activity.is_scuba or not _is_many_short_descents(dive) else unusable(GUESS)


class _Activity:
    """One file of a chain. An app's own field of depths is used if the watch has recorded none."""

    def __init__(self) -> None:
        self.watch, self.app, self._app_is_scaled = Samples(), Samples(), False
        self.is_scuba = False  # by the file's own word

    def take(self, message: Any) -> None:
        fields = [field for field in message.fields if field.raw_value is not None]
        own = {field.name: field for field in fields if field.field_type != "devfield"}
        raw = {name: field.raw_value for name, field in own.items()}
        if message.name in ("session", "sport"):
            self.is_scuba |= raw.get("sub_sport") in SCUBA_SPORTS
            if raw.get("sub_sport") in BREATH_HOLD_SPORTS or raw.get("sport") == SNORKELLING:
                self.watch.skipped = BREATH_HOLD
        if message.name == "field_description" and str(raw.get("field_name")).lower() == "depth":
            self._app_is_scaled = raw.get("scale", 1) != 1 or bool(raw.get("offset"))
        if message.name == "record" and "timestamp" in raw:
            for field in (field for field in fields if str(field.name).lower() == "depth"):
                if field.field_type != "devfield":
                    self.watch.add(raw["timestamp"], field.value)
                elif (unit := unit_of(field.units or "")) in METRES and not self._app_is_scaled:
                    self.app.add(raw["timestamp"], field.value * METRES[unit])
                    self.app.note(f"its depth is from a developer field, in {unit}")
                else:
                    self.app.skipped = "its depth is in a developer field of an unknown unit"

    @property
    def samples(self) -> Samples:
        return self.watch if self.watch.has_any else self.app if self.app.has_any else self.watch


def _is_many_short_descents(dive: Dive) -> bool:
    """Suunto does not mark a breath-hold session."""
    turns = np.diff(np.pad(dive.depth > 1.5, 1).astype(int))
    lengths = dive.time[np.flatnonzero(turns < 0) - 1] - dive.time[np.flatnonzero(turns > 0)]
    return bool(lengths.size >= 3 and lengths.max() < 180)
