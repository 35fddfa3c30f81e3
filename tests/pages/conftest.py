import pytest

from crews import AWKWARD_LABELS
from project import SMALL, Project

LABEL = AWKWARD_LABELS[1] + " <!-- {{ 1 }}"
NAME = "=<i>'x'"


@pytest.fixture(scope="session")
def edited(built_once):
    """A study whose baseline is an added diver, with no onset and an awkward name."""

    def edited(folder):
        study = Project.study(folder)
        study.options = "--configfile", str(SMALL)
        study.edit("config/divers.yaml", "D1:", "D1: &wetsuit")
        study.edit("config/divers.yaml", "delay: 3.5", "delay: 3.6")
        added = f'  "{NAME}": {{<<: *wetsuit, label: "{LABEL}", proportional_gain: 3.1e-4}}\n'
        study.edit("config/divers.yaml", "  D2:", added + "  D2:")
        study.edit("config/config.yaml", "baseline: D1", f'baseline: "{NAME}"')
        study.edit("config/claims.tsv", "open_loop.D2.rate", "<b>.rate")
        study.name, study.label, study.said = NAME, LABEL, study.run()
        return study

    return built_once(edited)
