"""The figures, and the slice of the config that each depends on.

A figure's job is given only that slice, so it reruns only when the slice changes, and cannot use a
value that is not declared here. Each figure has the section of its own name without asking.
"""

from dataclasses import dataclass
from typing import Any

from porpoise.config.slices import parameters_of, styles_of


@dataclass(frozen=True)
class Figure:
    """A figure's title, and the parts of the config that its result is computed from."""

    title: str
    roles: tuple[str, ...] = ("baseline",)  # the keys of the config's `roles` that it uses
    sections: tuple[str, ...] = ("integration",)  # besides the constants and the figure's own
    every_diver: bool = False  # or only those who play its roles
    controller: bool = True  # or only each diver's body and gear, with no delay and no gains
    number: int | None = None  # in the paper, whose first figure is a sketch


FIGURES = {
    "open_loop": Figure("Open-loop instability", number=2, every_diver=True, controller=False),
    "stability_chart": Figure(
        "Linear stability chart", number=3, sections=("spectrum",), every_diver=True
    ),
    "bifurcation": Figure("Hopf bifurcation", number=4),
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
        "Critical slowing down", number=8, sections=("integration", "spectrum")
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
    "audit/amplitude": Figure("Amplitude law", sections=("integration", "bifurcation")),
    "audit/escape": Figure(
        "Edges of the basin",
        roles=("baseline", "runaway"),
        sections=("envelope", "regimes"),
        every_diver=True,
    ),
    "audit/breathing": Figure("Resonance under breathing", sections=("robustness",)),
    "audit/warning": Figure(
        "Early-warning indicators", sections=("integration", "spectrum", "early_warning")
    ),
    "audit/waveform": Figure(
        "Shape of the cycle",
        roles=("porpoising",),
        sections=("integration", "ordinal", "complexity"),
    ),
    "audit/stability": Figure(
        "Causes and limits of instability",
        sections=("spectrum", "stability_chart"),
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
    return {
        "divers": parameters_of(names, config, controller=figure.controller),
        "constants": config["constants"],
        "roles": roles,
        **{section: config[section] for section in figure.sections},
        "settings": settings_of(name, config),
    }


def diver_styles_of(name: str, config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """How each of the figure's divers is drawn."""
    return styles_of(inputs_of(name, config)["divers"], config)
