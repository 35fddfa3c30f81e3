"""envs/run and its installer, without installing anything."""

import runpy
from subprocess import CompletedProcess

import pytest

import install
from project import ROOT


@pytest.mark.parametrize(
    ("typed", "run"),
    [
        ("snakemake --cores", "snakemake --cores all"),
        ("snakemake -c check -n", "snakemake -c all check -n"),
        ("snakemake --cores --dry-run", "snakemake --cores all --dry-run"),
        ("snakemake --cores all all", "snakemake --cores all all"),
        ("snakemake --cores 2", "snakemake --cores 2"),
        ("python -c pass", "python -c pass"),
    ],
)
def test_cores_with_no_value_means_all(typed, run):
    assert runpy.run_path(ROOT / "envs/run")["with_cores"](typed.split()) == run.split()


def test_uv_is_told_where_pip_would_look(tmp_path):
    listing = f"""\
:env:.index-url='https://mirror.example/simple'
global.index-url='https://other.example/simple'
global.cert='/site/ca.pem'
install.find-links='\\n{tmp_path}\\n{tmp_path}/gone'
download.no-index='true'
"""
    options, variables = install.uv_settings(listing)
    assert options[2:] == [
        "--index-url",
        "https://mirror.example/simple",
        "--find-links",
        str(tmp_path),
    ]
    assert variables == {"SSL_CERT_FILE": "/site/ca.pem"}


@pytest.fixture
def installers(tmp_path, monkeypatch):
    """Give each call's exit status in turn; get the calls that were made."""
    monkeypatch.setattr(install, "VENV", tmp_path)
    calls, statuses = [], []

    def stand_in(name):
        def call(*arguments):
            calls.append(f"{name} {arguments[0]}")
            assert "--only-binary" in arguments
            if arguments[0] == "compile":
                chosen = tmp_path / "requirements.txt"
                chosen.write_text(chosen.read_text().replace("\nnumba==", "\nnumba==0.0."))
            return CompletedProcess([], statuses.pop(0), f"what {name} said")

        return call

    def run(*given):
        statuses.extend(given)
        install.install(install.PINS)
        return calls

    for name in "uv", "pip":
        monkeypatch.setattr(install, name, stand_in(name))
    return run


def test_pip_takes_over_if_uv_fails(installers):
    assert installers(1, 0) == ["uv install", "pip install"]


def test_a_pin_with_no_wheel_gets_a_stand_in_that_is_named(installers, capsys):
    assert installers(1, 1, 0, 0)[2:] == ["uv compile", "uv install"]
    assert "so using untested numba==0.0." in capsys.readouterr().err


def test_with_no_wheel_at_all_the_cause_is_shown(installers):
    with pytest.raises(SystemExit, match=r"(?s)what pip said.*what uv said.*no wheel for Python"):
        installers(1, 1, 1)
