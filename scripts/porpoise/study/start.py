"""A study: a folder with its own config, which runs the installed workflow."""

import os
from pathlib import Path

from porpoise.errors import InputError
from porpoise.study.provenance import installed_release, study_readme, study_requirements

CONFIG_FILES = ("config.yaml", "divers.yaml", "claims.tsv", "schema.json")
STUDY_SNAKEFILE = """\
# Edit config/, then run: snakemake --cores all
import porpoise


include: porpoise.snakefile()


rule study:
    default_target: True
    input:
        rules.all.input,
"""
STUDY_GITIGNORE = """\
# With these committed, a clone would check old results and recompute nothing.
results/
figures/
logs/
.snakemake/
__pycache__/
"""
DIVES_GITIGNORE = """\
# Dive logs are personal.
*
"""


def snakefile() -> str:
    """Return the path of the workflow's Snakefile.

    Returns
    -------
    str
        The path, for a study's ``include:`` or ``module``.
    """
    library = Path(__file__).resolve().parents[1]
    installed = library / "_project" / "Snakefile"
    if installed.exists():
        return str(installed)
    checkout = library.parent.parent  # in which the library is scripts/porpoise/
    return str(checkout / "Snakefile")


def create_study(folder: Path) -> None:
    """Start a study in this folder, with a Snakefile, the paper's config and the example laws.

    If any of those files exists already, nothing is written. A .gitignore, a README, a
    requirements.txt and a folder for dive logs are added too, unless the folder has its own.
    """
    project = Path(snakefile()).parent
    files = _essential_files(folder, project) | _missing_extras(folder, project)

    # Unlike `exists`, `lexists` also sees a link that leads nowhere.
    taken = [str(path) for path in files if os.path.lexists(path)]
    if taken:
        raise InputError(f"nothing was written, since these exist already: {', '.join(taken)}")

    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:  # "x" fails if the file has appeared since
                file.write(content)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None


def _essential_files(folder: Path, project: Path) -> dict[Path, bytes]:
    """Return the content of the config, the example laws and the Snakefile, by their new paths."""
    config_files = [project / "config" / name for name in CONFIG_FILES]
    laws = sorted(project.glob("config/laws/*.py"))
    files = {folder / path.relative_to(project): path.read_bytes() for path in config_files + laws}
    files[folder / "Snakefile"] = STUDY_SNAKEFILE.encode()
    return files


def _missing_extras(folder: Path, project: Path) -> dict[Path, bytes]:
    """Return the content of the other files of a study, for those that the folder lacks."""
    files = {}
    if not os.path.lexists(folder / "dives"):
        files[folder / "dives" / ".gitignore"] = DIVES_GITIGNORE.encode()

    release = installed_release()
    pins = (project / "envs" / "requirements.txt").read_text(encoding="utf-8")
    extras = {
        ".gitignore": STUDY_GITIGNORE,
        "README.md": study_readme(release),
        "requirements.txt": study_requirements(release, pins),
    }
    for name, text in extras.items():
        if not os.path.lexists(folder / name):
            files[folder / name] = text.encode()
    return files
