"""The figures, and the slice of the config that each depends on.

A figure's job is given only that slice, so it reruns only when the slice changes, and cannot use a
value that is not declared here. Each figure has the section of its own name without asking.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from porpoise.config.slices import CONTROL_KEYS, parameters_of, styles_of


@dataclass(frozen=True)
class Figure:
    """A figure's title, and the parts of the config that its result is computed from."""

    title: str
    roles: tuple[str, ...] = ("baseline",)  # the keys of the config's `roles` that it uses
    # Besides the constants and the figure's own. A part of a section is written `regimes.runaway`.
    sections: tuple[str, ...] = ("integration",)
    every_diver: bool = False  # or only those who play its roles
    without: Iterable[str] = ()  # the divers' keys that it does not use, or varies by itself
    number: int | None = None  # in the paper, whose first figure is a sketch


FIGURES = {
    "open_loop": Figure("Open-loop instability", number=2, every_diver=True, without=CONTROL_KEYS),
    "stability_chart": Figure(
        "Linear stability chart", number=3, sections=("spectrum",), every_diver=True
    ),
    "bifurcation": Figure("Hopf bifurcation", number=4, without=["delay"]),
    "regimes": Figure("Closed-loop regimes", number=5, roles=("hover", "porpoising", "runaway")),
    "envelope": Figure(
        "Safe operating envelope", number=6, roles=(), sections=(), every_diver=True
    ),
    "complexity": Figure(
        "Complexity-entropy analysis",
        number=7,
        sections=("integration", "ordinal"),
        every_diver=True,
    ),
    "early_warning": Figure(
        "Critical slowing down", number=8, sections=("integration", "spectrum"), without=["delay"]
    ),
    "sensitivity": Figure("Parameter sensitivity", number=9, sections=("spectrum",)),
    "robustness": Figure(
        "Robustness to noise and breathing",
        number=10,
        roles=("baseline", "hover", "porpoising"),
        sections=("integration", "ordinal"),
    ),
}


# The figures of the target `audit`, which tests the paper's explanations.
AUDITS = {
    "audit/order": Figure("Order of convergence", sections=()),
    "audit/amplitude": Figure(
        "Amplitude law", sections=("integration", "bifurcation"), without=["delay"]
    ),
    "audit/escape": Figure(
        "Edges of the basin",
        roles=("baseline", "runaway"),
        sections=("envelope", "regimes.runaway"),
        every_diver=True,
    ),
    "audit/breathing": Figure("Resonance under breathing", sections=("robustness.breathing",)),
    "audit/warning": Figure(
        "Early-warning indicators",
        sections=("integration", "spectrum", "early_warning"),
        without=["delay"],
    ),
    "audit/waveform": Figure(
        "Shape of the cycle",
        roles=("porpoising",),
        sections=("integration", "ordinal", "complexity"),
    ),
    "audit/stability": Figure(
        "Causes and limits of instability",
        sections=("spectrum", "stability_chart.hopf_frequencies", "stability_chart.quoted_ranks"),
        every_diver=True,
    ),
    "audit/sensitivity": Figure("Sensitivity in seconds", sections=("spectrum", "sensitivity")),
}


# These are computed in the same way, but belong to no target of the paper's or the audit's.
OTHERS = {
    "explorer": Figure("Runs behind the page's sliders", sections=()),
    "uncertainty": Figure("Uncertainty of the results", roles=(), sections=(), every_diver=True),
}


COMPUTED = FIGURES | AUDITS | OTHERS


def settings_of(name: str, config: dict[str, Any]) -> dict[str, Any]:
    """The figure's own section, which is empty for an audit that needs none."""
    section = config
    for part in name.split("/"):  # audit/order has its settings under audit.order
        section = section.get(part, {})
    return section


def inputs_of(name: str, config: dict[str, Any]) -> dict[str, Any]:
    """The figure's slice of the config, from which its compute script gets a `Job`."""
    figure = COMPUTED[name]
    roles = {role: config["roles"][role] for role in figure.roles}
    names = config["divers"] if figure.every_diver else roles.values()
    sections: dict[str, Any] = {}
    for key in figure.sections:
        section, _, part = key.partition(".")
        taken = {part: config[section][part]} if part else config[section]
        sections[section] = sections.get(section, {}) | taken
    return {
        "divers": parameters_of(names, config, figure.without),
        "constants": config["constants"],
        "roles": roles,
        **sections,
        "settings": settings_of(name, config),
    }


def diver_styles_of(name: str, config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """How each of the figure's divers is drawn."""
    return styles_of(inputs_of(name, config)["divers"], config)
