"""Colours, markers and text. The rest of the style is in the sheet beside this file."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Final

import matplotlib.style
from matplotlib.colors import LinearSegmentedColormap

SHEET = Path(__file__).with_suffix(".mplstyle")
# The sheet's own values. Sizes in the scripts are for these, and are scaled to a study's.
WIDTH = 7.2  # inches
OWN_FONT = "DejaVu Sans"
FONT_SIZE = 8  # points
SMALL_TEXT, TINY_TEXT = 7.5, 6.5  # points
SIZED_WITH_FONT: Final = (
    "axes.titlesize",
    "xtick.labelsize",
    "ytick.labelsize",
    "legend.fontsize",
    "legend.title_fontsize",
)

INK, GREY, PALE = "#1a1a1a", "#777777", "#c8c8c8"
STABLE, UNSTABLE = "#6a5aa8", "#d9a020"
STABILITY_COLOURS = LinearSegmentedColormap.from_list("stability", [STABLE, "white", UNSTABLE])

# Okabe and Ito's colours, then Paul Tol's. Both sets are safe for colour-blind readers, but no
# twelve colours are, so each diver also has a marker.
DIVER_STYLES = [
    ("#0072b2", "o"),
    ("#009e73", "s"),
    ("#cc79a7", "^"),
    ("#d55e00", "D"),
    ("#56b4e9", "v"),
    ("#882255", "P"),
    ("#999933", "<"),
    ("#332288", "X"),
    ("#e69f00", ">"),
    ("#117733", "p"),
    ("#aa4499", "h"),
    ("#663333", "d"),
]

# Options of `Axes.plot`: for a line of reference, and for the neutral depth and the neutral state.
GUIDE: dict[str, Any] = {"color": INK, "linestyle": (0, (4, 2.5)), "linewidth": 0.8}
NEUTRAL_LINE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 0.9}
NEUTRAL_MARK: dict[str, Any] = {
    "color": INK,
    "marker": "+",
    "markersize": 7,
    "markeredgewidth": 1.1,
    "linestyle": "none",
    "zorder": 5,
}
PUBLISHED: dict[str, Any] = {  # in the audit: what the audited figure has
    "color": GREY,
    "marker": "o",
    "markerfacecolor": "white",
    "linestyle": "none",
}
TINT = 0.5  # of a diver's colour, for an area
AIR: dict[str, Any] = {"facecolor": "#f0f0f0", "edgecolor": PALE, "hatch": "/////", "linewidth": 0}

# This sign and powers are written as mathematics, since cmr10 has other glyphs in their places.
PLUS_OR_MINUS = r"$\pm$"
NO_ONSET = "No onset: the diver is\nunstable at every delay"  # in a panel that needs one

ERROR_LABEL = "Depth error (m), deeper is positive"
VELOCITY_LABEL = "Downward velocity (m/s)"
DELAY_LABEL = r"Reaction delay $\tau$ (s)"
THETA_LABEL = r"Delay $\theta = \omega_0 \tau$"
ENTROPY_LABEL = "Permutation entropy $H$"
COMPLEXITY_LABEL = "Statistical complexity $C$"
PARAMETER_LABELS = {
    "effective_mass": r"Effective mass $m_\mathrm{eff}$",
    "rigid_volume": r"Rigid volume $V_\mathrm{inc}$",
    "suit_gas": "Suit gas $V_{s0}$",
    "weight_excess": r"Weight excess $\Delta$",
    "target_depth": "Target depth $z^*$",
    "drag_coefficient": "Drag coefficient $C_d$",
    "frontal_area": "Frontal area $S$",
    "linear_drag": "Linear drag $c_1$",
    "delay": r"Delay $\tau$",
    "proportional_gain": "Proportional gain $k_p$",
    "derivative_gain": "Derivative gain $k_d$",
    "compensator_capacity": r"Capacity $q_\mathrm{max}$",
    "inflate_rate": "Inflation rate",
    "vent_rate": "Venting rate",
    "dead_band": "Dead band $b$",
    "polytropic_index": "Polytropic index $n$",
}


def use_style(own: Mapping[str, Any]) -> None:
    """Apply our sheet, with a study's own settings over it.

    If the study sets `font.size`, the sizes of text that it does not set grow in proportion. Our
    own font comes last, for any sign that the study's fonts lack, as cmr10 lacks a minus.
    """
    matplotlib.style.use(["default", SHEET])
    sizes = {key: matplotlib.rcParams[key] for key in SIZED_WITH_FONT if key not in own}
    matplotlib.style.use(dict(own))
    matplotlib.style.use({key: scaled(size) for key, size in sizes.items()})
    if "font.family" in own or "font.sans-serif" in own:
        matplotlib.rcParams["font.family"] = [*matplotlib.rcParams["font.family"], OWN_FONT]


def scaled(points: float) -> float:
    """A size of text, in proportion to the font size that is in use."""
    return float(points * matplotlib.rcParams["font.size"] / FONT_SIZE)


def onset_label(critical_delay: float) -> str:
    return rf"Onset, $\tau_c$ = {critical_delay:.4f} s"


def plain(text: str, width: int) -> str:
    """Users' text, wrapped, in a form that Matplotlib will not read as mathematics.

    Join it to no mathematics of ours: such a text is drawn in one font, which may lack its letters.
    """
    return textwrap.fill(text, width).replace("$", r"\$")


def signed(value: float, decimals: int) -> str:
    """A number with a plus sign, or a true minus sign."""
    return f"{value:+.{decimals}f}".replace("-", "\N{MINUS SIGN}")


@dataclass(frozen=True)
class Look:
    """How one diver appears in every figure."""

    name: str
    label: str
    colour: str
    marker: str

    @property
    def tag(self) -> str:
        """The name, to stand in a title."""
        return plain(self.name, 24)

    def caption(self, width: int) -> str:
        """The name and the label, in lines of at most this many characters."""
        return plain(f"{self.name}: {self.label}", width)

    @property
    def curve(self) -> dict[str, Any]:
        """The options of `Axes.plot` for a line with small markers."""
        colours = {"color": self.colour, "markeredgecolor": self.colour}
        return colours | {"marker": self.marker, "markersize": 3.5}

    @property
    def point(self) -> dict[str, Any]:
        """The options of `Axes.plot` for one large marker."""
        return self.curve | {"markersize": 6, "linestyle": "none", "zorder": 4}
