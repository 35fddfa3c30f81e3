"""Fill in the templates beside this file. All values are escaped."""

import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from porpoise.files.atomic import replacing
from porpoise.files.table import Rows

NO_VALUE = "\N{EN DASH}"


def write_page(path: Path, template: str, **values: Any) -> None:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"number": number, "unit": unit}
    with replacing(path) as draft:
        draft.write_text(templates.get_template(template).render(values), encoding="utf-8")


def write_table_page(path: Path, rows: Rows, heading: str) -> None:
    write_page(path, "table.html", rows=rows, heading=heading)


def number(value: str | float, form: str = ".7g") -> str:
    """For people. An empty cell of a table, like NaN, is a value that does not exist."""
    if value == "" or math.isnan(value := float(value)):
        return NO_VALUE
    text = format(value, form) if value else "0"
    return "\N{MINUS SIGN}" + text[1:] if text.startswith("-") else text


def unit(text: str) -> str:
    """As CF writes it, such as `m s-1`, to how people do."""
    return "" if text == "1" else text.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
