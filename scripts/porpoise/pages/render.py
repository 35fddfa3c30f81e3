"""Fill in the templates beside this file. All values are escaped."""

import math
import os
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from porpoise.files.atomic import replacing

NO_VALUE = "\N{EN DASH}"
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def write_page(path: Path, template: str, **values: object) -> None:
    """Write a Jinja template to `path`. It can use the `values`, and the filters in this file."""
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["NO_VALUE"] = NO_VALUE
    templates.filters |= {"minus": minus, "number": number, "sentence": sentence, "unit": unit}
    with replacing(path) as draft:
        draft.write_text(templates.get_template(template).render(values), encoding="utf-8")


def address(path: Path, page: Path) -> str:
    """A file's address relative to a page, so that it still holds when their folder is moved."""
    return quote(os.path.relpath(path, page.parent))


def number(value: str | float, form: str = ".7g") -> str:
    """A number as people read it. A table's empty cell, like NaN, is one that does not exist."""
    if value == "" or math.isnan(float(value)):
        return NO_VALUE
    if float(value) == 0:
        return "0"
    return minus(format(float(value), form))


def minus(text: str) -> str:
    """A number's text, with true minus signs."""
    return text.replace("-", "\N{MINUS SIGN}")


def sentence(text: str) -> str:
    """With a capital first letter. Unlike `capitalize`, it leaves the names in it alone."""
    return text[:1].upper() + text[1:]


def unit(text: str) -> str:
    """Turn a result's unit, such as `m s-1`, into `m s⁻¹`. A pure number's `1` becomes nothing."""
    return "" if text == "1" else text.translate(SUPERSCRIPTS)
