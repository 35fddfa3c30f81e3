"""What results/dives.html says when it has no rhythm to report."""

import numpy as np
import pytest

from project import Project

pytestmark = pytest.mark.slow


def log_of(interval):
    """Eight minutes near 15 m: two holds, and two minutes over."""
    time = np.arange(0, 481, interval)
    depth = 15 + 0.02 * np.random.default_rng(0).standard_normal(time.size).cumsum()
    return "time (s),depth (m)\n" + "".join(
        f"{second},{metres:.2f}\n" for second, metres in zip(time, depth, strict=True)
    )


@pytest.mark.parametrize(
    ("log", "heading", "said", "unsaid"),
    [
        pytest.param(
            log_of(2),
            "No rhythm was found in 1 tested dive",
            ["0 of 2 tested holds have a rhythm", "What remains is too short for one more", "75%"],
            "What was not tested",
            id="no rhythm",
        ),
        pytest.param(
            log_of(30),
            "No dive could be tested, of 1 read",
            ["says nothing about whether", "log every 5 s or less", "30 s apart are too coarse"],
            "good evidence against",
            id="untestable",
        ),
        pytest.param(
            "A shopping list\n",
            "No dive could be read",
            ["0 of 1 file gave a dive", "says nothing about whether", "log.csv"],
            "log every 5 s or less",
            id="unreadable",
        ),
    ],
)
def test_the_heading_says_what_was_found(opened, tmp_path, log, heading, said, unsaid):
    study = Project.study(tmp_path)
    (tmp_path / "dives").mkdir(exist_ok=True)
    (tmp_path / "dives/log.csv").write_text(log)
    study.run("dives")
    with opened(study, "dives") as page:
        assert page.inner_text("h1") == heading
        visible = page.inner_text("main")
    assert [words for words in said if words not in visible] == []
    assert unsaid not in visible
