"""Build .venv from the pins: with uv, which is several times faster, or failing that with pip."""

import ast
import hashlib
import os
import platform
import re
import subprocess
import sys
import venv
from pathlib import Path

ENVS = Path(__file__).resolve().parent
ROOT = ENVS.parent
VENV = ROOT / ".venv"
PINS = ENVS / "requirements.txt"
UV_PIN = ENVS / "requirements-installer.txt"
# Nothing is compiled: a missing wheel must not turn into a build of LLVM's bindings. The one
# exception is pure Python, and has no wheel at all.
WHEELS_ONLY = ["--only-binary", ":all:", "--no-binary", "connection-pool"]
# uv reads none of pip's settings. These are the ones that say where packages come from. They go in
# the environment, since a URL may contain a password and any user can see a command's arguments.
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}


def prepare(extras: list[Path]) -> None:
    # A venv holds its own absolute path, so a moved checkout needs a new one.
    sources = [*sorted(ENVS.glob("requirements*.txt")), ROOT / "pyproject.toml"]
    digest = hashlib.sha256(b"".join([os.fsencode(ROOT), *map(Path.read_bytes, sources)]))
    built = VENV / f"built-{digest.hexdigest()}"
    if not (built.exists() and (VENV / "bin" / "python").exists()):
        say("building .venv from the pins")
        venv.create(VENV, clear=True, symlinks=True, with_pip=True)
        pip("install", *WHEELS_ONLY, "--requirement", str(UV_PIN))
        install(PINS)
        itself = "install", "--no-deps", "--no-build-isolation", "--editable", str(ROOT)
        if uv(*itself).returncode and (failed := pip(*itself)).returncode:
            sys.exit(f"{failed.stdout}\nenvs/run: porpoise could not be installed, see above.")
        compile_bytecode()
        built.touch()
    for pins in extras:
        if not (added := VENV / f"has-{pins.stem}").exists():
            say(f"adding {pins.name} to .venv")
            install(pins)
            compile_bytecode()
            added.touch()


def install(pins: Path) -> None:
    """The pins, or if some have no wheel for this machine, the newest releases that do."""
    arguments, faults = ["install", "--no-deps", *WHEELS_ONLY, "--requirement"], []
    if not (VENV / PINS.name).exists():  # else these pins would undo what stood in for the others
        for installer in uv, pip:
            if not (done := installer(*arguments, str(pins))).returncode:
                return
            faults = [done.stdout]
    done = stand_ins(pins, VENV / pins.name)
    if not (done.returncode or (done := uv(*arguments, str(VENV / pins.name))).returncode):
        return
    (VENV / pins.name).unlink(missing_ok=True)
    machine = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    sys.exit(
        "\n".join([*faults, done.stdout])
        + f"\nenvs/run: could not install {pins.name}, see above. If the network failed, run the "
        f"command again. If a package has no wheel for {machine}, use Python 3.11 to 3.13: "
        "python3.13 envs/run ..."
    )


def compile_bytecode() -> None:
    """uv leaves that to each import, which may be unable to save it. Skip the packages' tests."""
    python = [str(VENV / "bin" / "python"), "-m", "compileall", "-qq", "-j", "0"]
    _run([*python, "-x", r"site-packages/.*/tests/", str(VENV / "lib")])


def stand_ins(pins: Path, chosen: Path, *options: str) -> subprocess.CompletedProcess[str]:
    """Write to `chosen` the pins that have a wheel, and other releases for the rest, and say so."""
    wanted = [str(ROOT / "pyproject.toml"), "--group", f"{ROOT / 'pyproject.toml'}:build"]
    if pins != PINS:
        (names := chosen.with_suffix(".in")).write_text(re.sub(r"==\S+", "", pins.read_text()))
        base = chosen.with_name(PINS.name)
        wanted = [str(names), "--constraint", str(base if base.exists() else PINS)]
    chosen.write_text(pins.read_text())  # uv keeps what it can of the versions in its output
    done = uv("compile", *wanted, *WHEELS_ONLY, *options, "--output-file", str(chosen))
    if changed := [] if done.returncode else sorted(_listed(chosen) - _listed(pins)):
        say(f"not every pin has a wheel for this machine, so using untested {', '.join(changed)}")
    return done


def _listed(pins: Path) -> set[str]:
    return set(re.findall(r"^[\w.-]+==\S+", pins.read_text(), re.MULTILINE))


def pip(*arguments: str) -> subprocess.CompletedProcess[str]:
    return _run([str(VENV / "bin" / "python"), "-m", "pip", *arguments])


def uv(*arguments: str) -> subprocess.CompletedProcess[str]:
    options, variables = uv_settings(pip("config", "list").stdout)
    command = [str(VENV / "bin" / "uv"), "pip", *arguments, *options, "--quiet", "--no-config"]
    return _run([*command, "--python", str(VENV / "bin" / "python")], variables)


def uv_settings(listing: str) -> tuple[list[str], dict[str, str]]:
    """uv's options and environment variables for what `pip config list` has printed."""
    settings = {
        key: str(ast.literal_eval(value))
        for section in ("global", "install", ":env:")  # each overrides those before it
        for key, value in re.findall(rf"^{section}\.([\w-]+)=(.*)$", listing, re.MULTILINE)
    }
    options = ["--index-strategy", "unsafe-best-match"]  # as pip does, look in every index
    for key, separator in ("extra-index-url", " "), ("find-links", ","), ("trusted-host", " "):
        places = filter(_is_there, settings.get(key, "").split())
        settings[key] = separator.join(
            Path(place).as_uri() if place.startswith("/") else place.replace(",", "%2C")
            for place in places
        )
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")
    return options, {name: settings[key] for key, name in UV_VARIABLES.items() if settings.get(key)}


def _is_there(place: str) -> bool:
    """pip passes over a folder that does not exist, and uv does not."""
    return not place.startswith(("/", "file://")) or Path(place.removeprefix("file://")).exists()


def _run(
    command: list[str], variables: dict[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    # pip would take a package on PYTHONPATH for one that is installed.
    environment = os.environ | {"PYTHONPATH": ""} | (variables or {})
    try:
        return subprocess.run(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
    except OSError as error:
        return subprocess.CompletedProcess(command, 1, f"{command[0]}: {error.strerror}")


def say(news: str) -> None:
    print(f"envs/run: {news}", file=sys.stderr)
