"""What a stamp says of each kind of change, without Snakemake."""

import json
from dataclasses import replace

import pytest

from crews import small_config
from porpoise.config.differences import in_a_line
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.planner.claimed_files import ClaimedFiles
from porpoise.pipeline.planner.recipes import Recipes
from porpoise.pipeline.planner.snapshot import PACKAGES, Snapshot
from porpoise.pipeline.planner.sources import Sources
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.stamp import remove_others, stamp_path
from project import ROOT


def recipes(config=None, code=None, packages=None, **overrides):
    packages = dict.fromkeys(PACKAGES, "2.0") | (packages or {})
    snapshot = Snapshot(config or small_config(**overrides), {}, [], code or {}, packages)
    return Recipes(
        snapshot, Sources(ROOT / "scripts"), ClaimedFiles([], None, str), ROOT / "workflow/report"
    )


def write_stamp(recipe, output, *inputs):
    files = JobFiles(recipe, [output], inputs)
    files.write_stamps(files.input_digests())


def why_outdated(recipe, output, *inputs):
    return list(JobFiles(recipe, [output], inputs).why_outdated())


def reordered():
    config = small_config()
    return recipes(config | {"divers": dict(reversed(config["divers"].items()))})


@pytest.mark.parametrize(
    ("rule", "now", "reason"),
    [
        (
            ("compute", "regimes"),
            recipes(regimes={"hover": {"horizon": 9}}),
            "regimes.hover.horizon was 220.0, is 9.0",
        ),
        (
            ("compute", "audit/order"),
            recipes(audit={"order": {"horizon": 9}}),
            "audit.order.horizon was 16.0, is 9.0",
        ),
        (
            ("sweep_join", "gain_and_depth"),
            recipes(sweeps={"gain_and_depth": {"horizon": 9}}),
            "sweeps.gain_and_depth.horizon is new",
        ),
        (
            ("plot", "envelope"),
            recipes(divers={"D2": {"label": "{x} " + "y" * 99}}),
            f"divers.D2.label was 'Technical drysuit', is '{{x}} {'y' * 32}...",
        ),
        (("divers",), recipes(divers={"D2": {"dead_band": 1}}), "divers.D2.dead_band is new"),
        (
            ("compute", "complexity"),
            reordered(),
            "the order of divers was ['D1', 'D2', 'D3', 'D4'], is ['D4', 'D3', 'D2', 'D1']",
        ),
        (("compute", "regimes"), recipes(packages={"numpy": "2.1"}), "numpy was '2.0', is '2.1'"),
        (
            ("plot", "regimes"),
            recipes(packages={"matplotlib": "4"}),
            "matplotlib was '2.0', is '4'",
        ),
        (("plot", "regimes"), recipes(packages={"numba": "1", "ordpy": "3"}), ""),
        (("sweep_join", "gain_and_depth"), recipes(packages={"matplotlib": "4"}), ""),
        (("sweep_chunk", "gain_and_depth", 0), recipes(packages={"matplotlib": "4"}), ""),
        (
            ("sweep_join", "gain_and_depth"),
            recipes(packages={"numba": "1"}),
            "numba was '2.0', is '1'",
        ),
        (
            ("sweep_join", "gain_and_depth"),
            recipes(code={"porpoise/kernel/motion.py": "edited"}),
            "scripts/porpoise/kernel/motion.py has changed",
        ),
        (("plot", "regimes"), recipes(code={"porpoise/kernel/motion.py": "edited"}), ""),
        (("compute", "open_loop"), recipes(divers={"D1": {"delay": 4}}), ""),
    ],
)
def test_the_reason_names_the_change(tmp_path, rule, now, reason):
    name, *arguments = rule
    (output := tmp_path / "output").write_text("made")
    write_stamp(Recipe.from_text(getattr(recipes(), name)(*arguments).text), output)
    assert in_a_line(why_outdated(getattr(now, name)(*arguments), output)) == reason


def test_many_changes_still_take_one_line():
    assert in_a_line("aabcde") == "a; b; c; and 2 more"


RECIPE = Recipe("script.py", {"inputs": {"delay": 2}}, {}, {})


def test_an_output_follows_the_bytes_of_what_it_read(tmp_path):
    output, source = tmp_path / "figure", tmp_path / "result"
    output.touch()
    source.write_text("old")
    write_stamp(RECIPE, output, source)

    def reasons():
        return why_outdated(RECIPE, output, source)

    source.write_text("old")
    assert reasons() == []
    source.write_text("new")
    assert reasons() == [f"result has changed since {output} was made from it"]
    source.unlink()
    assert reasons() == [f"{source} is missing"]


@pytest.mark.parametrize("now", ["a", "a b c", "b a", "a other/b", ""])
def test_any_other_list_of_inputs_outdates_an_output_though_their_bytes_are_equal(tmp_path, now):
    (tmp_path / "other").mkdir()
    for name in "output", "a", "b", "c", "other/b":
        (tmp_path / name).write_text("the same")
    write_stamp(RECIPE, output := tmp_path / "output", tmp_path / "a", tmp_path / "b")
    reasons = why_outdated(RECIPE, output, *(tmp_path / name for name in now.split()))
    assert reasons == [f"{output} was made from other input files"]


def test_a_chunk_that_a_batch_left_without_its_stamp_is_left_to_snakemake(tmp_path):
    (chunk := tmp_path / "a.chunks/2.bin").parent.mkdir()
    assert JobFiles(RECIPE, [chunk], []).has_every_output()
    chunk.touch()
    assert (JobFiles(RECIPE, [chunk], []).has_every_output(), why_outdated(RECIPE, chunk)) == (
        False,
        [],
    )


@pytest.mark.parametrize(
    "damaged",
    [
        "",
        "[]",
        "<<<<<<< HEAD",
        '{"recipe": {"of": "a later release"}}',
        json.dumps({"recipe": vars(replace(RECIPE, code=[])), "content": "", "read": {}}),
    ],
)
def test_a_damaged_stamp_is_no_stamp(tmp_path, damaged):
    (output := tmp_path / "output").touch()
    stamp_path(output).write_text(damaged)
    assert why_outdated(RECIPE, output) == [f"{output} has no stamp"]


def test_a_stamp_of_an_earlier_release_still_vouches_for_its_file(tmp_path):
    """Or an upgrade would take every figure for one that the user has edited."""
    (output := tmp_path / "output").write_text("made")
    write_stamp(RECIPE, output)
    saved = json.loads(stamp_path(output).read_text()) | {"foreign": []}
    saved["recipe"]["reads"] = {}
    stamp_path(output).write_text(json.dumps(saved))
    assert why_outdated(RECIPE, output) == []


def test_of_the_outputs_whose_input_is_gone_those_that_a_user_has_changed_stay(tmp_path):
    for name in "current", "gone", "added_to", "drawn_on":
        (tmp_path / name).mkdir()
        (tmp_path / name / "1.png").write_text("ours")
        write_stamp(RECIPE, tmp_path / name)
    (tmp_path / "replaced.nc").write_text("ours")
    write_stamp(RECIPE, tmp_path / "replaced.nc")
    mine = [tmp_path / name for name in ("added_to/notes.txt", "drawn_on/1.png", "replaced.nc")]
    for file in mine:
        file.write_text("mine")

    remove_others([tmp_path / "current"])

    assert not [*tmp_path.glob("*gone*")]
    assert (tmp_path / "current/1.png").exists()
    assert [file.read_text() for file in mine] == ["mine"] * 3
