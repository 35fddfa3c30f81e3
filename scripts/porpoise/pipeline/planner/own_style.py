"""A study's own Matplotlib style, checked once before any figure is drawn with it."""

import logging
import os
from pathlib import Path
from typing import Any

STYLE = Path("config/style.mplstyle")


def own_style(config: dict[str, Any]) -> dict[str, object]:
    """Return what the style adds to the recipe of each job that draws, and warn of missing fonts.

    That is nothing for a study with no style. Otherwise it is the settings, and the names of the
    font files that were found, so that the figures are drawn again once a missing font is there.
    """
    divers = config["divers"]
    has_style = os.path.lexists(STYLE)  # a link that leads nowhere counts, and gets its error
    # The default font has every ASCII character, so only other names can call for a warning.
    names_are_ascii = all(
        name.isascii() and keys["label"].isascii() for name, keys in divers.items()
    )
    if not has_style and names_are_ascii:
        return {}

    # Matplotlib is slow to load, so only the runs that need it do.
    from matplotlib import rc_context

    from porpoise.drawing.fonts import font_warnings, fonts_in_use
    from porpoise.drawing.style import use_style
    from porpoise.drawing.style_file import read_style

    settings = read_style(STYLE) if has_style else {}
    with rc_context():  # a study's Snakefile may draw too, in its own style
        use_style(settings)
        for warning in font_warnings(divers):
            logging.getLogger("porpoise").warning("Warning: %s", warning)
        font_files = fonts_in_use()
    if not settings:
        return {}

    # A font's folder differs between machines, and is no reason to draw again.
    fonts = {family: Path(file).name if file else None for family, file in font_files.items()}
    return {"style": settings, "fonts": fonts}
