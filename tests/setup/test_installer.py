"""envs/run with the real uv and pip, on a toy project whose index is served on this machine."""

import sys

import pytest

from toy_project import toy_project

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def toy(tmp_path_factory):
    """Runs a line of Python through envs/run. Another `reef` is on PYTHONPATH, beside `mine`."""
    root = tmp_path_factory.mktemp("toy")
    (root / "site").mkdir()
    (root / "site/reef.py").write_text("version = 'foreign'")
    (root / "site/mine.py").touch()
    with toy_project(root) as start:

        def run(line, extra_pins=None, **variables):
            if extra_pins:  # in place, so that the venv is not built again
                program = "import install, pathlib; install.install(pathlib.Path('extra.txt'))"
                (root / "extra.txt").write_text(extra_pins)
                (root / ".venv/extra.txt").unlink(missing_ok=True)
                line = f"import sys; sys.path.append('envs'); {program}; {line}"
            return start(sys.executable, line, PYTHONPATH=str(root / "site"), **variables)

        run.first = run("import reef, mine, toy; print(reef.version)")
        run.uv_arguments = (root / "uv-arguments").read_text()
        run.installer_of = lambda name: next(
            root.glob(f".venv/lib/*/*/{name}-*/INSTALLER")
        ).read_text()
        yield run


def test_the_pins_win_over_pythonpath_whose_other_modules_still_import(toy):
    assert toy.first.stdout == "1\n", toy.first.stderr


def test_uv_installs_from_pips_index_and_its_password_is_in_no_argument(toy):
    assert toy.installer_of("reef").strip() == toy.installer_of("toy").strip() == "uv"
    assert "--only-binary" in toy.uv_arguments
    assert "s3cret" not in toy.uv_arguments


def test_pip_takes_over_if_uv_fails(toy):
    done = toy("import kelp; print(kelp.version)", "kelp==1\n", BREAK_UV="1")
    assert done.stdout == "1\n", done.stderr
    assert toy.installer_of("kelp").strip() == "pip"


def test_a_pin_with_no_wheel_gets_a_stand_in_that_is_named(toy):
    done = toy("import sand; print(sand.version)", "sand==7\n")
    assert done.stdout == "2\n", done.stderr
    assert "so using untested sand==2" in done.stderr


def test_with_no_wheel_at_all_the_cause_is_shown(toy):
    said = toy("", "coral==1\n").stderr
    assert "No matching distribution found for coral==1" in said
    assert "has no wheel for Python" in said
