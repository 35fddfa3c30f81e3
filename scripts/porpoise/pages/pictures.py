"""A figure, its caption and the addresses of its files, to go inside a page."""

import io
import re
from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from docutils.core import publish_parts
from markupsafe import Markup
from PIL import Image

from porpoise.files.netcdf import read_notes
from porpoise.pages.render import address

BUDGET = 4_000_000  # bytes for all of a page's pictures, which keeps the page under 8 MB
SMALLEST = 100  # pixels along the shorter side, below which a picture is shrunk no further
SHRINKING = 3 / 4  # of a picture's width and height, from one try to the next
WEBP_QUALITY = 85  # out of 100
# What a caption says of some panels: from their letters, as in **(a, b)**, up to the next ones.
PANELS_PART = re.compile(r"\*\*\((?P<letters>[a-z, ]+)\)\*\*.*?(?=\*\*\(|\Z)", re.DOTALL)


class Picture(TypedDict):
    """The attributes of an <img>."""

    source: str
    width: int  # pixels of the PNG, as is the height
    height: int


class Captioned(TypedDict):
    """The words that go with a figure."""

    title: str
    caption: str  # reStructuredText


@dataclass(frozen=True)
class ShownFigure:
    name: str  # the stem of its files
    title: str
    caption: Markup
    notes: list[str]  # of its result
    picture: Picture
    files: dict[str, str]  # the address of each, by its format


def shown_figure(words: Captioned, png: Path, result: Path, page: Path, among: int) -> ShownFigure:
    """A figure that is drawn from `result`, as one of `among` figures inside `page`."""
    files = {"PNG": png, "PDF": png.with_suffix(".pdf"), "NetCDF": result}
    return ShownFigure(
        name=png.stem,
        title=words["title"],
        caption=caption_html(of_drawn_panels(words["caption"], png)),
        notes=read_notes(result),
        picture=embedded(png, among),
        files={form: address(path, page) for form, path in files.items()},
    )


def of_drawn_panels(caption: str, png: Path) -> str:
    """The caption, with no description of a panel that the picture records as empty."""
    with Image.open(png) as image:
        empty = image.info.get("Empty panels", "").split()
    if empty == ["all"]:
        return "There is nothing to draw for these divers."

    def shown(part: re.Match[str]) -> str:
        is_empty = all(letter in empty for letter in part["letters"].split(", "))
        return f"**({part['letters']})** Empty for these divers. " if is_empty else part[0]

    return PANELS_PART.sub(shown, caption)


def embedded(path: Path, among: int) -> Picture:
    """Return a PNG as data inside the page, where it shares BUDGET with `among` pictures in all.

    One that is larger than its share is turned into a WebP, and shrunk until it fits.
    """
    data = path.read_bytes()
    form = "png"
    with Image.open(path) as image:
        width, height = image.size
        while len(data) > BUDGET / among and min(width, height) > SMALLEST:
            form = "webp"
            smaller = io.BytesIO()
            image.convert("RGB").resize((width, height)).save(smaller, form, quality=WEBP_QUALITY)
            data = smaller.getvalue()
            width, height = int(SHRINKING * width), int(SHRINKING * height)  # for the next try
        source = f"data:image/{form};base64,{b64encode(data).decode()}"
        return {"source": source, "width": image.width, "height": image.height}


def linked(path: Path, page: Path) -> Picture:
    """A PNG that stays outside the page."""
    with Image.open(path) as image:
        return {"source": address(path, page), "width": image.width, "height": image.height}


def caption_html(text: str) -> Markup:
    """Turn a caption into HTML. It is in reStructuredText, as Snakemake's report shows it too."""
    settings = {"raw_enabled": False, "file_insertion_enabled": False, "_disable_config": True}
    return Markup(publish_parts(text, writer="html5", settings_overrides=settings)["fragment"])
