"""Have Matplotlib read a study's own style, and stop at any line that it would skip."""

import json
import logging
import warnings
from logging.handlers import BufferingHandler
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import matplotlib.style

from porpoise.errors import InputError
from porpoise.files.text import read_text

# Each figure is laid out once, by `Page`. These would have it laid out again as it is saved.
IGNORED = ("figure.autolayout", "figure.constrained_layout.use")
# Settings that must keep their default, and why.
FIXED = {
    "text.usetex": "LaTeX would read the divers' labels as commands",
    "text.parse_math": "the figures' symbols are written as mathematics",
}
MOST_FAULTS = 1_000_000


def read_style(path: Path) -> dict[str, Any]:
    """The file's settings, as values that JSON can hold. An InputError lists each faulty line."""
    settings, faults = _read_by_matplotlib(path)
    for key, reason in FIXED.items():
        default = matplotlib.rcParamsDefault[key]  # type: ignore[index]
        if settings.get(key, default) != default:
            faults.append(f"{path}: {key} must stay {default}, since {reason}")

    # Matplotlib warns of a setting that is no matter of style, such as `backend`, as it applies it.
    with warnings.catch_warnings(record=True) as caught, matplotlib.rc_context():
        warnings.simplefilter("ignore")
        warnings.filterwarnings("always", "Style includes")
        matplotlib.style.use(settings)
    faults += [f"{path}: {str(warning.message).partition('.  ')[0]}" for warning in caught]
    if faults:
        raise InputError("\n".join(faults))

    used = {key: value for key, value in settings.items() if key not in IGNORED}
    as_json: dict[str, Any] = json.loads(json.dumps(used, default=str))  # as a cycler is written
    return as_json


def _read_by_matplotlib(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The settings, and Matplotlib's words on each line that it has skipped."""
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")  # as text from a web page has
    log = logging.getLogger("matplotlib")
    complaints = BufferingHandler(MOST_FAULTS)
    with TemporaryDirectory() as folder:
        copy = Path(folder, path.name)  # in UTF-8, which is all that Matplotlib reads
        copy.write_text(text, encoding="utf-8")
        log.addHandler(complaints)
        log.propagate = False
        try:
            settings = matplotlib.rc_params_from_file(copy, use_default_template=False)
        finally:
            log.removeHandler(complaints)
            log.propagate = True

    faults = []
    for record in complaints.buffer:
        first_line = record.getMessage().strip().splitlines()[0]
        if not first_line.startswith("Duplicate key"):  # the later line wins, as users expect
            faults.append(first_line.replace(repr(copy), str(path)).replace(str(copy), str(path)))
    return dict(dict.items(settings)), faults
