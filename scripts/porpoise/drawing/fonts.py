"""Say once, in plain words, that a font or a character is missing, and embed each font rightly.

Matplotlib warns for each character and each piece of text. The workflow instead looks at the style
and the divers' labels before it starts, and a job warns only of what that could not foresee.
"""

import logging
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontProperties, findfont, get_font

MISSING_GLYPH = re.compile(r"Glyph (\d+) .*missing from")
MOST_SHOWN = 12  # characters
CFF_VERSION = (0, 0x5000)  # of the table `maxp`, in a font with PostScript outlines

DiverStyles = Mapping[str, Mapping[str, object]]


def fonts_in_use() -> dict[str, str | None]:
    """The file of each family in `font.family`, or None for one that is not installed."""
    files: dict[str, str | None] = {}
    for family in matplotlib.rcParams["font.family"]:
        try:
            files[family] = findfont(FontProperties(family=[family]), fallback_to_default=False)
        except ValueError:
            files[family] = None
    return files


def font_warnings(divers: DiverStyles) -> Iterator[str]:
    """What is missing, under the style in use, to draw these divers' names and labels."""
    fonts = fonts_in_use()
    for family in (family for family, file in fonts.items() if file is None):
        # A generic family, such as serif, stands for the fonts that its own setting lists.
        generic = matplotlib.rcParams.find_all(rf"^font\.{re.escape(family)}$")
        wanted = " or ".join(next(iter(generic.values()), [family]))
        yield (
            f"The font {wanted} is not installed, so the figures are drawn without it. If you have "
            f"just installed it, delete {Path(matplotlib.get_cachedir(), 'fontlist-*.json')}."
        )
    files = _files_for(_text_of(divers))
    if missing := [character for character, file in files.items() if file is None]:
        yield _lacking(missing)


@cache
def embed_no_layout_tables() -> None:
    """Leave a font's rules for placing glyphs out of a PDF, in which they are placed already.

    Cutting those rules down to the glyphs in use would take a quarter of the time to write the PDF.
    """
    from fontTools.subset import Options  # slow to load, and only a PDF needs it

    # Matplotlib has no setting for this. If fontTools renames its list, a PDF only takes longer.
    getattr(Options, "_drop_tables_default", []).extend(["GDEF", "GPOS", "GSUB", "MATH"])


def needs_type_3(text: str) -> bool:
    """Whether any of this text is drawn in a font that a PDF cannot embed as Type 42.

    Those are the fonts with PostScript outlines, such as Noto Sans CJK. Some readers of PDF, such
    as Ghostscript, would leave their text blank.
    """
    files = {file for file in _files_for(text).values() if file}
    tables = [get_font(file).get_sfnt_table("maxp") for file in files]
    return any(table and table["version"] == CFF_VERSION for table in tables)


def _files_for(text: str) -> dict[str, str | None]:
    """For each character, the first font of the style that has it, or None if none has."""
    fonts = {file: get_font(file) for file in fonts_in_use().values() if file}
    files = {}
    for character in dict.fromkeys(text):
        having = [file for file, font in fonts.items() if font.get_char_index(ord(character))]
        files[character] = having[0] if having else None
    return files


@contextmanager
def one_font_warning(divers: DiverStyles) -> Iterator[None]:
    """Replace Matplotlib's warnings about fonts by at most one, while a job draws these divers."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("ignore", "cmr10 font")  # its minus sign comes from our own font
        yield
    missing = {}
    for warning in caught:
        if glyph := MISSING_GLYPH.match(str(warning.message)):
            missing[chr(int(glyph[1]))] = True
        else:
            logging.getLogger("porpoise").warning("%s", warning.message)
    if unforeseen := [character for character in missing if character not in _text_of(divers)]:
        logging.getLogger("porpoise").warning("%s", _lacking(unforeseen))


def _text_of(divers: DiverStyles) -> str:
    return " ".join(f"{name} {keys['label']}" for name, keys in divers.items())


def _lacking(characters: Iterable[str]) -> str:
    shown = "".join(characters)
    if len(shown) > MOST_SHOWN:
        shown = f"{shown[:MOST_SHOWN]}..."
    return (
        f"The figures' font has no {shown}, so boxes are drawn instead. Name an installed font "
        "that has those characters in config/style.mplstyle, as in: "
        "font.family: DejaVu Sans, Noto Sans CJK SC"
    )
