"""What a plot script draws on, and how it is run."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from porpoise import netcdf
from porpoise.drawing.fonts import one_font_warning
from porpoise.drawing.style import DIVER_STYLES, SMALL_TEXT, WIDTH, Look, plain, scaled, use_style
from porpoise.files.atomic import replacing
from porpoise.netcdf import Result
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import without_stamps

LINE_HEIGHT = 0.15  # inches, of a line of text
NOTE_WIDTH = 120  # characters, at our own width and font size
WIDEST_LEGEND = 0.98  # of the figure's width
LAST_TEXT = 0.995  # of the figure's width: where a title must end at the latest
OVERHANG = 0.3  # inches by which a title may outrun its panel
# By the file's suffix, the metadata to leave out, so that a rerun gives the same bytes.
UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


class Page:
    """A figure, with the styles of its divers. It grows to hold its legend and notes."""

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

    def legend(self, handles: Iterable[Artist], columns: int = 4) -> None:
        """A legend above the panels, where it covers no data, in as many columns as fit."""
        handles = list(handles)
        labels = [str(handle.get_label()) for handle in handles]
        for count in range(columns, 0, -1):
            legend = self.figure.legend(handles, labels, loc="outside upper center", ncols=count)
            box = legend.get_window_extent()
            if box.width <= WIDEST_LEGEND * self.figure.bbox.width or count == 1:
                break
            legend.remove()
        self._grow(box.height / self.figure.dpi)

    def footnotes(self, notes: list[str]) -> None:
        """Write the notes under the panels, with a bullet before each if there are several."""
        bullet = "\N{BULLET} " if len(notes) > 1 else ""
        size = scaled(SMALL_TEXT)
        characters = NOTE_WIDTH * self.figure.get_figwidth() / WIDTH * SMALL_TEXT / size
        text = "\n".join(plain(bullet + note, max(1, round(characters))) for note in notes)
        room = scaled(LINE_HEIGHT) * (text.count("\n") + 1.5)
        self._grow(room)
        share = room / self.figure.get_figheight()
        self._layout.set(rect=(0, share, 1, 1 - share))
        self.figure.text(0.02, share / 2, text, va="center", fontsize=size, linespacing=1.3)

    def fix_layout(self) -> None:
        """Lay the page out once, so that every format gets the same layout and none pays for it."""
        self.figure.align_ylabels()
        for ax in self.figure.axes:
            _lift_title(ax)
        self._layout.execute(self.figure)
        self.figure.set_layout_engine(None)
        for ax in self.figure.axes:
            _fit_title(ax, self.figure)

    def _grow(self, inches: float) -> None:
        self.figure.set_figheight(self.figure.get_figheight() + inches)


Draw = Callable[[Result, Page], None]


def render(
    draw: Draw,
    result: Result,
    styles: dict[str, dict[str, Any]],
    own_style: Mapping[str, str] | None = None,
) -> Figure:
    """Draw a result. `styles` are the divers', and `own_style` is a study's own style."""
    use_style(own_style or {})
    page = Page(result, styles)
    draw(result, page)
    if result.notes:
        page.footnotes(result.notes)
    page.fix_layout()
    return page.figure


def _lift_title(ax: Axes) -> None:
    """Move a title clear of a factor, such as 1e-6, that stands above its axis.

    Matplotlib would do so itself, but our style fixes the titles' place, which draws faster.
    """
    ticks = ax.yaxis.get_major_formatter()
    ticks.set_locs(ax.yaxis.get_majorticklocs().tolist())
    if ticks.get_offset() and (text := ax.get_title("left")):
        ax.set_title(text, pad=14, gid="title")


def _fit_title(ax: Axes, figure: Figure) -> None:
    """Shrink a title that a long name has pushed into the next panel or off the page."""
    edge = min(ax.bbox.x1 + OVERHANG * figure.dpi, LAST_TEXT * figure.bbox.x1)
    for text in ax.get_children():
        if isinstance(text, Text) and text.get_gid() == "title":
            box = text.get_window_extent()
            share_that_fits = min(1, (edge - box.x0) / box.width)
            text.set_fontsize(float(text.get_fontsize()) * share_that_fits)


def run_plot(draw: Draw, rule: Any, select: netcdf.Selection | None = None) -> None:
    """Draw the rule's input, and save it as each of the rule's outputs.

    `rule` is the `snakemake` object that a script is given.
    """
    with running(rule) as values, one_font_warning(values["divers"]):
        result = netcdf.read(Path(rule.input.result), select)
        figure = render(draw, result, values["divers"], values.get("style"))
        for path in without_stamps(rule.output):
            metadata = {"Title": result.title, **UNDATED.get(path.suffix, {})}
            with replacing(path) as draft:
                figure.savefig(draft, format=path.suffix[1:], metadata=metadata)
            logger.info("wrote %s", path)
