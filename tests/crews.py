"""Configs with divers other than the paper's."""

from porpoise.config.load import load_config
from project import ROOT, SMALL

LONG_NAME = "A name as long as any that the config will allow"
AWKWARD_LABELS = [
    "$5 or $10 a dive_",
    "100% <b>bold</b> </script>",
    "=1+1",
    r"Zoë \$ {braces} $\frac$",
    " ".join(["A label that goes on and on, to the limit of what is taken"] * 2),
]


def small_config(**overrides):
    return load_config(ROOT / "config", [SMALL], overrides)


def crew(changes):
    """The small config with only these divers, each D1 with some changes. The first plays all."""
    config = small_config()
    config["divers"] = {name: config["divers"]["D1"] | keys for name, keys in changes.items()}
    config["roles"] = dict.fromkeys(config["roles"], next(iter(changes)))
    return config


def twelve():
    names = ["a $b$", "_hidden", "../up; rm", "sine", LONG_NAME, *"123456é"]
    return crew(
        {
            name: {
                "label": AWKWARD_LABELS[index % 5],
                "delay": 1 + 0.45 * index,
                "target_depth": 12.0 + 2 * index,
                "proportional_gain": 1.6e-3 * (1 + index % 3),
            }
            for index, name in enumerate(names)
        }
    )


CREWS = {
    "twelve": twelve,
    "divergent": lambda: crew({"weak": {"proportional_gain": 2e-4}, "sound": {}}),
    "shallow": lambda: crew({"pool": {"target_depth": 1.5, "suit_gas": 0.004, "delay": 6.0}}),
    "overdamped": lambda: crew({"slow": {"linear_drag": 60.0, "proportional_gain": 5e-4}}),
    "undamped": lambda: crew({"slick": {"linear_drag": 0.0, "derivative_gain": 0.0}}),
    "sluggish": lambda: crew(
        {"slow": {"proportional_gain": 4.1e-4, "derivative_gain": 0.008, "linear_drag": 70.0}}
    ),
    "valves": lambda: crew({"stiff": {"inflate_rate": 1e-4, "vent_rate": 1e-4}, "plain": {}}),
    "dead band": lambda: crew({"vague": {"dead_band": 0.3, "polytropic_index": 1.4}}),
    "long names": lambda: crew({LONG_NAME: {"label": AWKWARD_LABELS[-1]}}),
}
