"""envs/run with the real uv and pip, on a toy project whose index is served on this machine."""

import socket

import pytest

from toy_project import LOGIN, toy_project, write_wheel

pytestmark = pytest.mark.slow
TEST_PINS = "requirements-dev.txt"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A toy that the tests share. Another `reef` is on PYTHONPATH, beside `mine`."""
    root = tmp_path_factory.mktemp("toy")
    (root / "site").mkdir()
    (root / "site/reef.py").write_text("version = 'foreign'")
    (root / "site/mine.py").touch()
    with toy_project(root) as toy:
        toy.env["PYTHONPATH"] = str(root / "site")
        toy.first = toy.run("import reef, mine, toy; print(reef.version)")
        yield toy


def test_the_pins_win_over_pythonpath_whose_other_modules_still_import(built):
    assert built.first.stdout == "1\n", built.first.stderr


def test_uv_installs_from_pips_index_and_its_password_is_in_no_argument(built):
    assert built.installer_of("reef") == "uv"
    arguments = (built.root / "uv-arguments").read_text()
    assert "--only-binary" in arguments
    assert "--editable" in arguments
    assert "s3cret" not in arguments


def test_pip_takes_over_if_uv_fails(built):
    built.pin("kelp==1\n", TEST_PINS)
    assert built.releases("kelp", BREAK_UV="1") == [1]
    assert built.installer_of("kelp") == "pip"


def test_a_pin_with_no_wheel_gets_a_stand_in_that_is_named(built):
    built.pin("sand==7\n", TEST_PINS)
    assert built.releases("sand") == [2]
    assert "so using untested sand==2" in built.said
    assert built.run("").stderr == ""


def test_with_no_wheel_at_all_the_cause_is_shown(built):
    write_wheel(built.root / "index/coral", "coral", 1, {})
    (wheel,) = built.root.glob("index/coral/*.whl")
    wheel.rename(wheel.with_name("coral-1-py3-none-win_amd64.whl"))
    built.pin("coral==1\n", TEST_PINS)
    said = built.run("").stderr
    assert "No matching distribution found for coral==1" in said
    assert "has no wheel for Python" in said
    assert "network" not in said


def test_an_index_that_cannot_be_reached_is_not_taken_for_a_missing_wheel(built):
    built.pin("shell==1\n", TEST_PINS)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))  # which keeps the port ours, and refuses connections
        index = f"http://127.0.0.1:{unanswered.getsockname()[1]}"
        said = built.run("", PIP_INDEX_URL=index, PIP_RETRIES="0", UV_HTTP_RETRIES="0").stderr
    assert "Connection refused" in said
    assert "could not be reached" in said
    assert "has no wheel for Python" not in said


def test_a_wrong_password_gets_the_installers_cause_and_no_advice(built):
    built.pin("shell==1\n", TEST_PINS)
    index = built.env["PIP_INDEX_URL"].replace(LOGIN, "diver:mistyped")
    said = built.run("", PIP_INDEX_URL=index).stderr
    assert "No matching distribution found for shell==1" in said
    assert said.endswith(f"could not install {TEST_PINS}, see above.\n")
    assert "mistyped" not in said


@pytest.mark.parametrize("given_in", ["variables", "pip.conf"])
@pytest.mark.parametrize("key", ["user", "target", "prefix"])
def test_pip_installs_nowhere_else_whatever_it_is_set_to(toy, tmp_path, key, given_in):
    """The index is given in the same way, and must apply. The others would stop any install."""
    outside = tmp_path / "outside"
    (tmp_path / "constraints.txt").write_text("reef==2")
    settings = {
        key: "true" if key == "user" else str(outside),
        "index-url": toy.env.pop("PIP_INDEX_URL"),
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

    assert toy.releases("reef", BREAK_UV="1", PYTHONUSERBASE=str(outside)) == [1]
    assert (toy.root / ".venv/bin/uv").exists()
    assert not outside.exists()


def test_uvs_variables_do_not_change_the_pins(toy, tmp_path):
    (tmp_path / "overrides.txt").write_text("reef==2")
    assert toy.releases("reef", UV_OVERRIDE=str(tmp_path / "overrides.txt")) == [1]


@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_a_clone_at_a_path_with_brackets_braces_and_spaces(tmp_path, installer):
    with toy_project(tmp_path / "study {2}" / "paper [final]") as toy:
        if installer == "pip":
            toy.env["BREAK_UV"] = "1"
        assert toy.releases("reef") == [1]
        assert toy.installer_of("toy") == installer
        assert toy.start("reef").stdout == f"{toy.root}/.venv\n"


def test_stand_ins_are_found_at_such_a_path_too(tmp_path):
    with toy_project(tmp_path / "paper [final]") as toy:
        toy.pin("reef==7\n")
        toy.pin("sand==7\n", TEST_PINS)
        assert toy.releases("reef", "sand") == [2, 2]
        toy.pin("reef==1\n")
        assert toy.releases("reef", "sand") == [1, 2]


def test_a_profile_brings_the_slurm_plugin(toy):
    assert toy.releases("plugin", SNAKEMAKE_PROFILE="cluster") == [1]
    toy.pin("plugin==2\n", "requirements-slurm.txt")
    assert toy.releases("plugin") == [2]  # once there, it follows its pins


def test_a_command_goes_on_if_a_plugin_that_it_may_not_need_cannot_be_had(toy):
    toy.pin("coral==1\n", "requirements-slurm.txt")
    assert toy.releases("reef", SNAKEMAKE_PROFILE="laptop") == [1]
    assert "No matching distribution found for coral==1" in toy.said
    assert "going on without requirements-slurm.txt" in toy.said
    assert toy.run("").stderr == ""
