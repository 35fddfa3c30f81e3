"""What a plot script draws on."""

import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from porpoise.drawing.fonts import embed_no_layout_tables, needs_type_3
from porpoise.drawing.style import DIVER_STYLES, WIDTH, Look, scaled, use_style
from porpoise.files.atomic import replacing
from porpoise.files.netcdf import Result

LINE_HEIGHT = 0.15  # inches, of a line of text
HEADING_WIDTH = 115  # characters in a line above a legend, at our own width and font size
WIDEST_LEGEND = 0.98  # of the figure's width
LAST_TEXT = 0.995  # of the figure's width: where a title must end at the latest
LIFT = 8  # points by which a title clears a factor above its axis
OVERHANG = 0.3  # inches by which a title may outrun its panel
# A text's width is not quite in proportion to its size, so a title may be shrunk more than once.
FITTING_ROUNDS, LEAST_SHRINKING = 5, 0.98
# By the file's suffix, the metadata to leave out, so that a rerun gives the same bytes.
UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


class Page:
    """A figure, with the styles of its divers. It grows to hold its legend."""

    def __init__(self, result: Result, styles: dict[str, dict[str, Any]]) -> None:
        self._layout = ConstrainedLayoutEngine()
        self.figure = Figure(layout=self._layout)
        self.looks = {}
        for name, keys in styles.items():
            colour, marker = DIVER_STYLES[keys["place"]]
            self.looks[name] = Look(name, keys["label"], keys.get("colour", colour), marker)
        self._roles = result.inputs["roles"]

    def playing(self, role: str) -> Look:
        """How to draw the diver who has this role, such as "baseline"."""
        return self.looks[self._roles[role]]

    def panels(
        self, layout: str | list[list[str]], height: float, **options: Any
    ) -> dict[str, Axes]:
        """Set the figure's height in inches, and return its axes by name.

        The height is for our own font size, and grows with a larger one. The layout and the options
        are those of `Figure.subplot_mosaic`.
        """
        self.figure.set_figheight(max(height, scaled(height)))
        return self.figure.subplot_mosaic(layout, **options)  # type: ignore[arg-type]

    def legend(self, handles: Iterable[Artist], columns: int = 4, heading: str = "") -> None:
        """A legend above the panels, where it covers no data, in as many columns as fit."""
        characters = HEADING_WIDTH * self.figure.get_figwidth() / scaled(WIDTH)
        heading = "\n".join(textwrap.fill(line, round(characters)) for line in heading.splitlines())
        handles = list(handles)
        labels = [str(handle.get_label()) for handle in handles]
        for count in range(columns, 0, -1):
            legend = self.figure.legend(
                handles, labels, loc="outside upper center", ncols=count, title=heading
            )
            legend.get_title().set_multialignment("center")
            box = legend.get_window_extent()
            if box.width <= WIDEST_LEGEND * self.figure.bbox.width or count == 1:
                break
            legend.remove()
        self.figure.set_figheight(self.figure.get_figheight() + box.height / self.figure.dpi)

    def fix_layout(self) -> None:
        """Lay the page out once, so that every format gets the same layout and none pays for it."""
        self.figure.align_ylabels()
        for ax in self.figure.axes:
            _lift_title(ax)
        self._layout.execute(self.figure)
        self.figure.set_layout_engine(None)
        for ax in self.figure.axes:
            _fit_title(ax, self.figure)


Draw = Callable[[Result, Page], None]


def render(
    draw: Draw,
    result: Result,
    styles: dict[str, dict[str, Any]],
    own_style: Mapping[str, Any] | None = None,
) -> Figure:
    """Draw a result. `styles` are the divers', and `own_style` is a study's own style."""
    use_style(own_style or {})
    page = Page(result, styles)
    draw(result, page)
    page.fix_layout()
    return page.figure


def _lift_title(ax: Axes) -> None:
    """Move a title clear of a factor, such as 1e-6, that stands above its axis.

    Matplotlib would do so itself, but our style fixes the titles' place, which draws faster.
    """
    ticks = ax.yaxis.get_major_formatter()
    ticks.set_locs(ax.yaxis.get_majorticklocs().tolist())
    if ticks.get_offset():
        for title in _titles_of(ax):
            lifted = offset_copy(
                title.get_transform(), ax.get_figure(root=True), y=LIFT, units="points"
            )
            title.set_transform(lifted)


def _fit_title(ax: Axes, figure: Figure) -> None:
    """Shrink a title that a long name has pushed into the next panel or off the page."""
    edge = min(ax.bbox.x1 + OVERHANG * figure.dpi, LAST_TEXT * figure.bbox.x1)
    for title in _titles_of(ax):
        for _ in range(FITTING_ROUNDS):
            box = title.get_window_extent()
            if box.x1 <= edge:
                break
            share_that_fits = (edge - box.x0) / box.width
            title.set_fontsize(float(title.get_fontsize()) * min(share_that_fits, LEAST_SHRINKING))


def _titles_of(ax: Axes) -> list[Text]:
    texts = [child for child in ax.get_children() if isinstance(child, Text)]
    return [text for text in texts if text.get_gid() == "title"]


def save(figure: Figure, path: Path, title: str) -> None:
    """Save a figure in the format that the path's suffix names."""
    metadata = {"Title": title, **UNDATED.get(path.suffix, {})}
    empty = [str(ax.get_label()) for ax in figure.axes if ax.get_gid() == "empty"]
    if empty and path.suffix == ".png":  # so that a page's caption can leave them out
        metadata["Empty panels"] = "all" if len(empty) == len(figure.axes) else " ".join(empty)
    with replacing(path) as draft, matplotlib.rc_context():
        if path.suffix == ".pdf":
            embed_no_layout_tables()
            if needs_type_3(_words_of(figure)):
                matplotlib.rcParams["pdf.fonttype"] = 3
        figure.savefig(draft, format=path.suffix[1:], metadata=metadata)


def _words_of(figure: Figure) -> str:
    return "".join(text.get_text() for text in figure.findobj(Text))
