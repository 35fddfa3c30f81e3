"""FIT, as Garmin and Suunto write it. A file holds one dive."""

from typing import IO

import fitdecode
import numpy as np

from porpoise.dives.profile import Dive, Samples, unusable
from porpoise.errors import InputError

BREATH_HOLD = "no scuba dive: it is a breath-hold session"


def read_fit(file: IO[bytes]) -> Dive:
    samples, apnea = Samples(), False
    lenient = {
        "check_crc": fitdecode.CrcCheck.READONLY,
        "error_handling": fitdecode.ErrorHandling.IGNORE,
    }
    try:
        for frame in fitdecode.FitReader(file, **lenient):
            if frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                samples.note("its checksum is wrong, so it may be damaged")
            elif frame.frame_type != fitdecode.FIT_FRAME_DATA:
                continue
            elif frame.name == "session":
                apnea |= "apnea" in str(frame.get_value("sub_sport", fallback=""))
            elif frame.name == "record":
                time = frame.get_raw_value("timestamp", fallback=None)
                depth = frame.get_value("depth", fallback=None)
                if time is not None and depth is not None:
                    samples.add(time, depth)
    except fitdecode.FitEOFError:
        raise InputError("the FIT file is cut short") from None
    except InputError:
        raise
    except Exception:  # of many kinds, from bytes that are not what their definition says
        raise InputError("the FIT file is damaged") from None
    dive = samples.cleaned(from_zero=True)
    return unusable(BREATH_HOLD) if apnea or _is_many_short_descents(dive) else dive


def _is_many_short_descents(dive: Dive) -> bool:
    """Suunto does not mark a breath-hold session."""
    turns = np.diff(np.pad(dive.depth > 1.5, 1).astype(int))
    lengths = dive.time[np.flatnonzero(turns < 0) - 1] - dive.time[np.flatnonzero(turns > 0)]
    return bool(lengths.size >= 3 and lengths.max() < 180)
