"""A copy of the project in a temporary folder, to edit and run as a user would."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from porpoise.pipeline.stamp import without_stamps
from porpoise.study.command import main
from porpoise.study.start import create_study

ROOT = Path(__file__).resolve().parent.parent
SMALL = ROOT / "tests" / "small.yaml"


@dataclass
class Project:
    path: Path
    options: tuple = ()
    python: str = sys.executable
    storage: Path | None = None  # the folder that has the outputs, if a storage provider keeps them

    @classmethod
    def copy(cls, source, path, **settings):
        """The sources, without any output."""
        for folder in ("config", "envs", "scripts", "workflow"):
            shutil.copytree(source / folder, path / folder)
        shutil.copy2(source / "Snakefile", path)
        keep_bytecode(path)
        return cls(path, **settings)

    @classmethod
    def study(cls, path, snakefile=None):
        """One that `porpoise init` has started, perhaps with another Snakefile."""
        create_study(path)
        if snakefile:
            (path / "Snakefile").write_text(snakefile)
        return cls(path)

    @property
    def output_root(self):
        return self.storage or self.path

    def in_storage(self, folder):
        """The same project with Snakemake's `fs` provider, and any outputs moved to its folder."""
        if not (shutil.which("rsync") or os.getenv("PORPOISE_NEEDS_BROWSER")):
            pytest.skip("the storage provider needs rsync")
        folder.mkdir()
        for outputs in [*self.path.glob("results"), *self.path.glob("figures")]:
            shutil.move(outputs, folder)
        provider = "--default-storage-provider", "fs", "--default-storage-prefix", str(folder)
        return replace(self, options=(*self.options, *provider), storage=folder)

    def clone(self, path):
        """With its outputs and their times, but without Snakemake's record."""
        shutil.copytree(self.path, path, ignore=shutil.ignore_patterns(".snakemake"))
        keep_bytecode(path)
        return replace(self, path=path)

    def draw_quickly(self):
        """Halve the time of drawing, for a test that does not look at the pictures."""
        (self.path / "config/style.mplstyle").write_text("figure.dpi: 50\npdf.fonttype: 3\n")

    def command(self, *arguments, cores=2):
        return [self.python, "-m", "snakemake", *arguments, "--cores", str(cores), *self.options]

    def run(self, *arguments, cores=2, succeeds=True, env=None, **options):
        """Snakemake's output, both streams in the order in which a terminal shows them.

        With `succeeds=None` it may fail or not, and `succeeded` then tells which.
        """
        done = subprocess.run(
            self.command(*arguments, cores=cores),
            cwd=self.path,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"PYTHONPATH": "", "GITHUB_STEP_SUMMARY": ""} | (env or {}),
            **options,
        )
        self.succeeded = done.returncode == 0
        assert succeeds in (None, self.succeeded), done.stdout
        return done.stdout

    def rerun(self, *arguments, **options):
        """Run, and give the outputs that were written."""
        before = self.times()
        self.said = self.run(*arguments, **options)
        return {name for name, _ in self.times().items() - before.items()}

    def accept(self):
        """What `porpoise accept` prints. If it refuses, SystemExit has its message."""
        with chdir(self.path), redirect_stdout(io.StringIO()) as said:
            main(["accept"])
        return said.getvalue()

    def edit(self, name, old, new):
        replace_once(self.path / name, old, new)

    def outputs(self):
        root = self.output_root
        found = [*root.glob("results/**/*"), *root.glob("figures/**/*")]
        files = filter(Path.is_file, without_stamps(found))
        return {str(file.relative_to(root)): file for file in files}

    def contents(self):
        return {name: file.read_bytes() for name, file in self.outputs().items()}

    def times(self):
        return {name: file.stat().st_mtime_ns for name, file in self.outputs().items()}

    def table(self, name):
        """A table's rows, by their first cell."""
        with (self.output_root / f"results/{name}.tsv").open(encoding="utf-8", newline="") as file:
            return {next(iter(row.values())): row for row in csv.DictReader(file, delimiter="\t")}


def keep_bytecode(copy):
    """Or a build would compile a copy's sources again, as they are newer than their bytecode."""
    for compiled in copy.glob("scripts/porpoise/**/*.pyc"):
        compiled.touch()


def drop_trailing_zeros(file):
    """Save a table as a spreadsheet does, which knows a number's value but not its spelling."""
    number = re.compile(r"(?<=\t)-?[\d.]+(e-\d+)?(?=[\t\n])")
    text = number.sub(lambda cell: f"{float(cell[0]):.15G}", file.read_text(encoding="utf-8"))
    file.write_text(text, encoding="utf-8")


def replace_once(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
