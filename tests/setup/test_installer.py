"""Where envs/run gets its packages, with the real uv and pip and a toy project's own index."""

import pytest

from toy_project import LOGIN, toy_project

pytestmark = pytest.mark.slow
TEST_PINS = "requirements-dev.txt"
SLURM_PINS = "requirements-slurm.txt"


def test_uv_installs_and_pip_takes_over_if_it_fails(toy):
    assert toy.releases("reef") == [1]
    assert toy.installer_of("reef") == "uv"
    toy.pin("reef==2\n")
    assert toy.releases("reef", BREAK_UV="1") == [2]
    assert toy.installer_of("reef") == "pip"


def test_a_mirror_is_the_one_that_pip_itself_takes_from_its_files(toy, tmp_path):
    del toy.env["PIP_EXTRA_INDEX_URL"]
    (toy.root / "home/.config/pip").mkdir(parents=True)
    (toy.root / "home/.config/pip/pip.conf").write_text("[global]\nindex-url = file:///nowhere")
    (tmp_path / "pip.conf").write_text(f"[global]\nindex-url = {toy.index}")
    assert toy.releases("reef", PIP_CONFIG_FILE=str(tmp_path / "pip.conf")) == [1]
    assert toy.installer_of("reef") == "pip"


@pytest.mark.parametrize("given_in", ["variables", "pip.conf"])
def test_pip_installs_nowhere_else_whatever_it_is_set_to(toy, tmp_path, given_in):
    """The index is given in the same way, and must apply. The others would stop any install."""
    outside = tmp_path / "outside"
    (tmp_path / "constraints.txt").write_text("reef==2")
    settings = {
        "user": "true",
        "target": str(outside),
        "prefix": str(outside),
        "root": str(outside),
        "index-url": toy.env.pop("PIP_EXTRA_INDEX_URL"),
        "constraint": str(tmp_path / "constraints.txt"),
        "require-hashes": "true",
        "quiet": "1",
    }
    if given_in == "variables":
        for name, value in settings.items():
            toy.env["PIP_" + name.upper().replace("-", "_")] = value
    else:
        lines = [f"{name} = {value}\n" for name, value in settings.items()]
        (tmp_path / "pip.conf").write_text("".join(["[global]\n", *lines]))
        toy.env["PIP_CONFIG_FILE"] = str(tmp_path / "pip.conf")

    assert toy.releases("reef", PYTHONUSERBASE=str(outside)) == [1]
    assert toy.installer_of("reef") == "pip"
    assert not outside.exists()


@pytest.mark.parametrize("key", ["target", "prefix"])
def test_uv_installs_nowhere_else_whatever_it_is_set_to(toy, tmp_path, key):
    (toy.root / "uv.toml").write_text(f'[pip]\n{key} = "{tmp_path}/outside"')
    assert toy.releases("reef") == [1]
    assert not (tmp_path / "outside").exists()


def test_uvs_variables_do_not_change_the_pins(toy, tmp_path):
    (tmp_path / "overrides.txt").write_text("reef==2")
    assert toy.releases("reef", UV_OVERRIDE=str(tmp_path / "overrides.txt")) == [1]


@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_where_a_pin_has_no_wheel_other_releases_are_used_and_called_untested(tmp_path, installer):
    with toy_project(tmp_path / "study {2}" / "paper [final]") as toy:
        if installer == "pip":
            toy.env["BREAK_UV"] = "1"
        toy.pin("reef==7\n")
        toy.pin("reef==1\nsand==1\n", TEST_PINS)
        assert toy.releases("reef", "sand") == [2, 2]
        assert "which are untested" in toy.said
        assert toy.installer_of("toy") == installer
        assert toy.run("").stderr == ""

        toy.pin("reef==1\n")
        toy.pin("sand==7\n", TEST_PINS)
        assert toy.releases("reef", "sand") == [1, 2]
        assert toy.start("reef").stdout == f"{toy.root}/.venv\n"


def test_a_failure_shows_the_installers_own_words_and_old_releases_do_not_pass_for_new(toy):
    toy.releases("reef")
    toy.pin("reef==2\n")
    wrong = toy.index.replace(LOGIN, "diver:mistyped")
    failed = toy.run("", PIP_INDEX_URL=wrong, PIP_EXTRA_INDEX_URL="")
    assert failed.returncode
    assert "No matching distribution found for reef==2" in failed.stderr
    assert "mistyped" not in failed.stderr
    assert toy.releases("reef") == [2]


def test_the_test_tools_and_the_slurm_plugin_come_on_first_use(toy):
    toy.pin("sand==1\n", TEST_PINS)
    toy.start("porpoise")
    assert {path.stem for path in toy.site.glob("*.py")} == {"reef", "toy"}
    assert toy.releases("sand", "plugin", SNAKEMAKE_PROFILE="cluster") == [1, 1]
    toy.pin("plugin==2\n", SLURM_PINS)
    assert toy.releases("plugin") == [2]  # once there, it follows its pins


def test_a_command_goes_on_if_a_plugin_that_it_may_not_need_cannot_be_had(toy):
    toy.pin("coral==1\n", SLURM_PINS)
    assert toy.releases("reef", SNAKEMAKE_PROFILE="laptop") == [1]
    assert "No matching distribution found for coral==1" in toy.said
    assert f"without envs/{SLURM_PINS}" in toy.said
    assert toy.run("").stderr == ""


def test_the_pins_win_over_pythonpath_whose_other_modules_still_import(toy, tmp_path):
    (tmp_path / "reef.py").write_text("version = 'foreign'")
    (tmp_path / "mine.py").write_text("version = 5")
    assert toy.releases("reef", "mine", PYTHONPATH=str(tmp_path)) == [1, 5]


def test_a_home_that_cannot_be_written(toy):
    """A file in its place stops root too, as permissions do not."""
    assert toy.releases("reef", HOME=str(toy.root / "backend.py")) == [1]
    assert toy.installer_of("reef") == "uv"
