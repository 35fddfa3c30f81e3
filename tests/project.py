"""A copy of the project in a temporary folder, to edit and run as a user would."""

import csv
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SMALL = ROOT / "tests" / "small.yaml"


@dataclass
class Project:
    path: Path
    options: tuple = ()
    python: str = sys.executable

    @classmethod
    def copy(cls, source, path, **settings):
        """The sources, without any output."""
        for folder in ("config", "envs", "scripts", "workflow"):
            shutil.copytree(source / folder, path / folder)
        shutil.copy2(source / "Snakefile", path)
        return cls(path, **settings)

    def command(self, *arguments, cores=2):
        return [self.python, "-m", "snakemake", *arguments, "--cores", str(cores), *self.options]

    def run(self, *arguments, cores=2, succeeds=True):
        """Snakemake's output, both streams in the order in which a terminal shows them."""
        done = subprocess.run(
            self.command(*arguments, cores=cores),
            cwd=self.path,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"PYTHONPATH": ""},
        )
        assert (done.returncode == 0) == succeeds, done.stdout
        return done.stdout

    def edit(self, name, old, new):
        replace_once(self.path / name, old, new)

    def outputs(self):
        found = [*self.path.glob("results/**/*"), *self.path.glob("figures/**/*")]
        files = filter(Path.is_file, found)
        return {str(file.relative_to(self.path)): file for file in files}

    def contents(self):
        return {name: file.read_bytes() for name, file in self.outputs().items()}

    def times(self):
        return {name: file.stat().st_mtime_ns for name, file in self.outputs().items()}

    def table(self, name):
        """A table's rows, by their first cell."""
        with (self.path / "results" / f"{name}.tsv").open(encoding="utf-8", newline="") as file:
            return {next(iter(row.values())): row for row in csv.DictReader(file, delimiter="\t")}


def replace_once(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
