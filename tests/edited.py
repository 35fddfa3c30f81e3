"""A figure at the paper's size, after an edit to the config, and what it draws."""

import numpy as np
import yaml
from matplotlib.colors import same_color

from layout import drawn_texts
from porpoise.config.load import load_config
from project import ROOT
from scripts_in_process import compute, draw

OWN_DIVERS = ROOT / "tests/own_divers.yaml"
THIN = "roles: {baseline: Thin, hover: Thin, porpoising: Thick, runaway: Thin}"
AT_5_M = "divers: {D1: {target_depth: 5, suit_gas: 0.002}}"


def config_with(edit, only=()):
    """The edit is written as YAML. `only` names the divers to list, of the paper's and our own."""
    config = load_config(
        ROOT / "config", [OWN_DIVERS] if only else [], yaml.safe_load(f"{{{edit}}}")
    )
    if only:
        config["divers"] = {name: config["divers"][name] for name in only}
    return config


class Edited:
    def __init__(self, name, edit="", only=()):
        config = config_with(edit, only)
        self.result = compute(name, config)
        self.figure = draw(name, self.result, config)
        self.notes = " ".join(self.result.notes)
        self.words = " | ".join(text for text, _ in drawn_texts(self.figure)).replace("\n", " ")

    def lines(self, panel, colour):
        """The points of each line or marker of this colour in a panel, as two rows."""
        lines = self.figure.axes[panel].lines
        return [line.get_xydata().T for line in lines if same_color(line.get_color(), colour)]

    def hollow(self, panel):
        """The x of each hollow marker in this panel."""
        lines = self.figure.axes[panel].lines
        rings = [line for line in lines if same_color(line.get_markerfacecolor(), "white")]
        return np.array([x for line in rings for x in line.get_xdata()])
