"""Read a study's own Matplotlib style, and refuse a line that Matplotlib would skip."""

import re
from pathlib import Path

from matplotlib import RcParams, rcParamsDefault

from porpoise.errors import InputError
from porpoise.files.text import read_text
from porpoise.validation.spelling import did_you_mean

DEFAULTS = {str(key): value for key, value in dict.items(rcParamsDefault)}
BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|[^#])*')  # a # between double quotes starts no comment
# Matplotlib leaves these settings, and those under these prefixes, out of any style.
NOT_STYLE = re.compile(
    r"backend|interactive|toolbar|timezone|webagg\.|tk\.|docstring\.|date\.epoch"
    r"|figure\.(max_open_warning|raise_window)|savefig\.directory"
)
# Settings that must keep their default, and why.
FIXED = {
    "text.usetex": "LaTeX would read the divers' labels as commands",
    "text.parse_math": "the figures' symbols are written as mathematics",
}


def read_style(path: Path) -> dict[str, str]:
    """The file's settings, as text. Raises an InputError that lists each faulty line."""
    settings = {}
    faults = []
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")  # as text from a web page has
    for number, line in enumerate(text.splitlines(), start=1):
        uncommented = BEFORE_COMMENT.findall(line)[0]
        if not uncommented.strip():
            continue
        key, colon, value = (part.strip() for part in uncommented.partition(":"))
        if value.startswith('"') and value.endswith('"') and value.count('"') == 2:
            value = value[1:-1]
        if not colon:
            faults.append(f"{path}:{number}: {line.strip()!r} is not of the form `key: value`")
        elif fault := _fault(key, value):
            faults.append(f"{path}:{number}: {key} {fault}")
        settings[key] = value
    if faults:
        raise InputError("\n".join(faults))
    return settings


def _fault(key: str, value: str) -> str | None:
    if key not in DEFAULTS:
        return f"is not a setting of Matplotlib. {did_you_mean(key, DEFAULTS)}".strip()
    if NOT_STYLE.match(key):
        return "is not a matter of style, and would have no effect"
    if not value:
        return "has no value. A # starts a comment, so write a colour as 0072b2"
    try:
        parsed = RcParams.validate[key](value)
    except (ValueError, TypeError) as error:
        return f"is {value!r}, which Matplotlib refuses: {error}"
    if key in FIXED and parsed != DEFAULTS[key]:
        return f"must stay {DEFAULTS[key]}, since {FIXED[key]}"
    return None
