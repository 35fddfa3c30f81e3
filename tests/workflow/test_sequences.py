"""Seeded random sequences of what users do to a project, each compared with a clean build."""

import os
import random
import shutil

import netCDF4
import pytest

from project import ROOT, Project

pytestmark = pytest.mark.slow

# Each is made and undone in turn. The last changes a result, but too little to fail `check`.
EDITS = [
    ("config/config.yaml", "relative_step: 1.0e-3", "relative_step: 1.0e-1"),
    ("scripts/compute/regimes.py", "swings = [2 *", "swings = [3 *"),
    ("config/config.yaml", "{start: 0.005, stop: 0.4", "{start: 0.005, stop: 0.4000000001"),
]
RUNS = [(), ("--rerun-triggers", "mtime"), ("--allowed-rules", "claims", "check")]
SWAPPED = """
module m:
    snakefile: "Included"
    config: config

use rule claims from m with:
    input: results=[local("{}.nc")]
"""


class Meddler:
    """Does to a project what users do, in a seeded order."""

    def __init__(self, project, backups, seed):
        self.project, self.backups, self.random = project, backups, random.Random(seed)
        self.edit, self.history = None, []
        self.back_up()

    @property
    def results(self):
        return self.project.output_root / "results"

    def meddle(self):
        acts = [self.change, self.change, self.restore, self.restore, self.lose_record]
        acts += [self.touch, self.alter, self.delete, self.shuffle_times, self.copy_folder]
        acts += [self.swap_inputs]
        for act in self.random.sample(acts, 3):
            self.history.append((act.__name__, act()))

    def back_up(self):
        shutil.copytree(self.results, self.backups / str(len(self.history)))

    def change(self):
        if self.edit:
            file, old, new = self.edit
            self.project.edit(file, new, old)
        self.edit = None if self.edit else self.random.choice(EDITS)
        if self.edit:
            self.project.edit(*self.edit)
        return self.edit

    def restore(self):
        backup = self.random.choice(sorted(self.backups.iterdir()))
        pattern = self.random.choice(["*", "[!.]*", ".*", "*claims*", "*regimes*", "*.nc"])
        for file in backup.glob(pattern):
            shutil.copy2(file, self.results)
        return backup.name, pattern

    def lose_record(self):
        shutil.rmtree(self.project.path / ".snakemake", ignore_errors=True)

    def copy_folder(self):
        self.project = self.project.clone(self.backups.with_name(f"copy {len(self.history)}"))

    def swap_inputs(self):
        """Make the claims from a study's own copy of a result, then restore the Snakefile."""
        snakefile, name = self.project.path / "Snakefile", self.random.choice(["a", "sensitivity"])
        shutil.copy(
            ROOT / "tests/released/format_1/sensitivity.nc", snakefile.parent / f"{name}.nc"
        )
        before = snakefile.read_text()
        snakefile.write_text(SWAPPED.format(name))
        (snakefile.parent / "Included").write_text(before)
        assert "Comparing the results" in self.project.run("claims")
        snakefile.write_text(before)
        return name

    def touch(self):
        self.project.run("claims", "--touch", "--forceall")

    def alter(self):
        if (path := self.results / "sensitivity.nc").exists():
            with netCDF4.Dataset(path, "a") as file:
                file["abscissa"][0] += 1e-9
        if (path := self.results / "claims.tsv").exists():
            path.write_text(path.read_text().replace("differs", "match"))

    def delete(self):
        (file := self.random.choice(sorted(self.results.iterdir()))).unlink()
        return file.name

    def shuffle_times(self):
        for file in sorted(self.results.iterdir()):
            os.utime(file, (self.random.uniform(1e9, 1.5e9),) * 2)


@pytest.mark.parametrize(("stored", "seed", "rounds"), [(False, 1, 6), (True, 2, 5)])
def test_no_sequence_leaves_check_passing_on_what_a_clean_build_would_not_give(
    checked, tmp_path, stored, seed, rounds
):
    """PORPOISE_SEED and PORPOISE_ROUNDS give other and longer sequences."""

    def numbers(project):
        results = {
            name: data
            for name, data in project.contents().items()
            if name.endswith(".nc") and ".edited-" not in name  # which the meddler has made
        }
        return results | {"claims": project.table("claims")}

    clean = {None: (True, numbers(checked))}

    def clean_build(edit):
        if edit not in clean:
            built = Project.copy(checked.path, tmp_path / f"clean {len(clean)}")
            built.options = checked.options
            built.edit(*edit)
            built.run("check", succeeds=None)
            clean[edit] = built.succeeded, numbers(built)
        return clean[edit]

    (tmp_path / "backups").mkdir()
    seed, rounds = int(os.getenv("PORPOISE_SEED", seed)), int(os.getenv("PORPOISE_ROUNDS", rounds))
    project = checked.clone(tmp_path / "copy")
    project = project.in_storage(tmp_path / "storage") if stored else project
    meddler, seen = Meddler(project, tmp_path / "backups", seed), set()
    for turn in range(rounds):
        meddler.meddle()
        project, options = meddler.project, RUNS[turn % len(RUNS)]
        said = project.run("check", *options, succeeds=None)
        passes, expected = clean_build(meddler.edit)
        if project.succeeded or "--allowed-rules" not in options:
            assert project.succeeded == passes, (meddler.history, said)
            assert numbers(project) == expected, (meddler.history, said)
        seen.add(project.succeeded)
        meddler.back_up()
    assert seen == {True, False}
    assert "swap_inputs" in dict(meddler.history)
