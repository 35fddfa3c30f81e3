"""What a file that is no readable log seems to be, and what to export instead."""

import re

from porpoise.dives.profile import CONVERT
from porpoise.errors import InputError

EXPORT = "Export the dives as FIT, UDDF or Subsurface XML"
UNKNOWN = f"its kind is unknown: it is not FIT, XML or a table of text. {EXPORT}"
_SIGNATURES = {
    rb"SQLite format 3": f"an SQLite database. {EXPORT} from the program that wrote it",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a spreadsheet or another office file. Save the sheet as CSV",
    rb"%PDF-": f"a PDF document. {EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8|.{4}ftyp": f"a picture or a video. {EXPORT}",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar": "a 7z, RAR, zstd or tar archive. Unpack it",
}
_XML_ROOTS = {
    "dive": f"Shearwater's or Suunto's own XML. {CONVERT}",
    "sml": f"Suunto's own XML. {CONVERT}",
    "gpx": "GPX, a kind of XML for routes. Export the original FIT file",
    "trainingcenterdatabase": "TCX, a kind of XML for workouts. Export the original FIT file",
    "workbook": "a spreadsheet saved as XML. Save the sheet as CSV",
    "html": f"a web page. {EXPORT}",
}


def refuse_other_kinds(head: bytes, text: str) -> None:
    """Given the start of a file that is not FIT, as bytes and as text."""
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            raise InputError(f"it seems to be {kind}")
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{"\d])', text):
        raise InputError(f"it seems to be JSON. {EXPORT}; Suunto's app offers FIT")
    if re.match(r"\s*<!doctype html", text, re.IGNORECASE):
        raise other_xml("html")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > len(text) / 100:
        raise InputError(UNKNOWN)


def other_xml(root: str) -> InputError:
    unknown = f"XML, but not UDDF or that of Subsurface, MacDive or libdivecomputer. {CONVERT}"
    return InputError(f"it seems to be {_XML_ROOTS.get(root.lower(), unknown)}")
