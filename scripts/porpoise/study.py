"""A study: a folder with its own config, which runs the installed workflow."""

import os
from pathlib import Path

from porpoise.errors import InputError
from porpoise.provenance import installed_release, study_readme, study_requirements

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


def snakefile() -> str:
    """Return the path of the workflow's Snakefile.

    Returns
    -------
    str
        The path, for a study's ``include:`` or ``module``.
    """
    library = Path(__file__).resolve().parent
    packaged = library / "_project" / "Snakefile"
    return str(packaged if packaged.exists() else library.parent.parent / "Snakefile")


def create_study(folder: Path) -> None:
    """Write a Snakefile, the paper's config and the example laws, or nothing if one exists.

    A .gitignore, a README and a requirements.txt are written too, unless the folder has its own.
    """
    shipped = Path(snakefile()).parent / "config"
    files = {folder / "config" / name: (shipped / name).read_bytes() for name in CONFIG_FILES}
    for law in sorted(shipped.glob("laws/*.py")):
        files[folder / "config" / "laws" / law.name] = law.read_bytes()
    files[folder / "Snakefile"] = STUDY_SNAKEFILE.encode()
    if not os.path.lexists(folder / "dives"):
        files[folder / "dives" / ".gitignore"] = b"# Dive logs are personal.\n*\n"

    release = installed_release()
    pins = (shipped.parent / "envs" / "requirements.txt").read_text(encoding="utf-8")
    unless_present = {
        ".gitignore": STUDY_GITIGNORE,
        "README.md": study_readme(release),
        "requirements.txt": study_requirements(release, pins),
    }
    for name, text in unless_present.items():
        if not os.path.lexists(folder / name):
            files[folder / name] = text.encode()

    if taken := [str(path) for path in files if os.path.lexists(path)]:
        raise InputError(f"nothing was written, since these exist already: {', '.join(taken)}")
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
