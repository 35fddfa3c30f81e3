"""What can be checked of a figure without looking at it."""

import re
from itertools import combinations

from matplotlib.text import Text


def drawn_texts(figure):
    """Each piece of text that is really drawn, with its box."""
    drawn, draw = {}, Text.draw

    def recording(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer)

    Text.draw = recording
    try:
        figure.draw_without_rendering()
    finally:
        Text.draw = draw
    return [(text.get_text(), box) for text, box in drawn.items()]


def advice_on(figure):
    """The footnotes, and each text that names a key of the config or tells the reader to act."""
    advice = re.compile(r"\b[a-z_]{3,}\.[a-z_]{3,}|\b(Raise|Lower|Widen|Set|[Ss]ee) ")
    texts = [text.get_text() for text in figure.findobj(Text)]
    return [*figure.texts, *filter(advice.search, texts)]


def layout_faults(figure):
    texts, page = drawn_texts(figure), figure.bbox.padded(1)
    cut = [text for text, box in texts if page.count_contains(box.corners()) < 4]
    pairs = combinations(texts, 2)
    return cut + [(a, b) for (a, one), (b, two) in pairs if one.padded(-1).overlaps(two)]
