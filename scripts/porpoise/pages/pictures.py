"""A figure and its caption, to go inside a page."""

import io
import os
from base64 import b64encode
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils.core import publish_parts
from markupsafe import Markup
from PIL import Image

BUDGET = 4_000_000  # bytes for all of a page's pictures, which keeps the page under 8 MB


def embedded(path: Path, among: int) -> dict[str, Any]:
    """The PNG as it is, unless it is past its share of the budget."""
    data, kind = path.read_bytes(), "png"
    with Image.open(path) as image:
        width, height = size = image.size
        while len(data) > BUDGET / among and min(size) > 100:
            image.convert("RGB").resize(size).save(smaller := io.BytesIO(), "webp", quality=85)
            data, kind, size = smaller.getvalue(), "webp", (size[0] * 3 // 4, size[1] * 3 // 4)
    source = f"data:image/{kind};base64,{b64encode(data).decode()}"
    return {"source": source, "width": width, "height": height}


def linked(path: Path, page: Path) -> dict[str, Any]:
    with Image.open(path) as image:
        source = quote(os.path.relpath(path, page.parent))
        return {"source": source, "width": image.width, "height": image.height}


def caption_html(text: str) -> Markup:
    """From the reStructuredText that Snakemake's report also shows."""
    settings = {"raw_enabled": False, "file_insertion_enabled": False, "_disable_config": True}
    return Markup(publish_parts(text, writer="html5", settings_overrides=settings)["fragment"])
