"""What a file that is no readable log seems to be, and what to export instead."""

import re

from porpoise.dives.profile import CONVERT
from porpoise.errors import InputError
from porpoise.files.text import decoded

EXPORT = "Export the dives as FIT, UDDF or Subsurface XML"
LIST_OF_DIVES = f"it seems to be a list of dives, without their profiles. {EXPORT}"
UNKNOWN = f"its kind is unknown: it is not FIT, XML or a table of text. {EXPORT}"
# By a pattern for its first bytes, the words that follow "it seems to be".
_SIGNATURES = {
    rb"SQLite format 3": f"an SQLite database. {EXPORT} from the program that wrote it",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a spreadsheet or another office file. Save the sheet as CSV",
    rb"%PDF-": f"a PDF document. {EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8|.{4}ftyp": f"a picture or a video. {EXPORT}",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar": "a 7z, RAR, zstd or tar archive. Unpack it",
}
# The same for XML, by the name of its outermost element.
_XML_ROOTS = {
    "dive": f"Shearwater's or Suunto's own XML. {CONVERT}",
    "sml": f"Suunto's own XML. {CONVERT}",
    "gpx": "GPX, a kind of XML for routes. Export the original FIT file",
    "trainingcenterdatabase": "TCX, a kind of XML for workouts. Export the original FIT file",
    "workbook": "a spreadsheet saved as XML. Save the sheet as CSV",
    "html": f"a web page. {EXPORT}",
}
_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"\d])')
_HTML_START = re.compile(r"\s*<!doctype html", re.IGNORECASE)


def text_of(raw: bytes) -> str:
    """The text of a file that is not FIT. Raises InputError if it is plainly no XML or table."""
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, raw, re.DOTALL):
            raise InputError(f"it seems to be {kind}")
    text = decoded(raw)
    if text is None:
        raise InputError(UNKNOWN)
    if _JSON_START.match(text):
        raise InputError(f"it seems to be JSON. {EXPORT}; Suunto's app offers FIT")
    if _HTML_START.match(text):
        raise other_xml("html")
    return text


def other_xml(root: str) -> InputError:
    """The error for XML with this outermost element, which is not that of a log that we read."""
    unknown = f"XML, but not UDDF or that of Subsurface, MacDive or libdivecomputer. {CONVERT}"
    return InputError(f"it seems to be {_XML_ROOTS.get(root.lower(), unknown)}")
