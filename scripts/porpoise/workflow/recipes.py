"""The recipe of each rule's job."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from porpoise.config.slices import parameters_of
from porpoise.files.text import read_text
from porpoise.paper.catalogue import FILES, source_of
from porpoise.paper.figures import AUDITS, COMPUTED, FIGURES, diver_styles_of, inputs_of
from porpoise.paper.published import edits
from porpoise.pipeline.recipe import Recipe
from porpoise.sweeps.plan import SweepPlan
from porpoise.workflow.snapshot import Snapshot
from porpoise.workflow.sources import Sources


class Recipes:
    def __init__(self, snapshot: Snapshot, sources: Sources, captions: Path) -> None:
        self._snapshot, self._config = snapshot, snapshot.config
        self._sources, self._used_by, self._captions = sources, cache(sources.used_by), captions
        self.sweep_plan = cache(lambda name: SweepPlan(name, self._config))
        # The recipe of each of the catalogue's tables that this study has a rule for.
        self.tables: dict[str, Callable[[], Recipe]] = {
            "divers": self.divers,
            "uncertainty": lambda: self.compute("uncertainty"),
        }

    def compute(self, name: str) -> Recipe:
        values = {"title": COMPUTED[name].title, "inputs": inputs_of(name, self._config)}
        return self.recipe(f"compute/{name}.py", values, section=name.replace("/", "."))

    def plot(self, name: str) -> Recipe:
        values = {"divers": diver_styles_of(name, self._config)}
        return self.drawing(f"plot/{name}.py", values, reads=self._results([name]))

    def claims(self) -> Recipe:
        values = {"claims": self._snapshot.claims, "divers": list(self._config["divers"])}
        return self.recipe("tables/claims.py", values, reads=self._claimed_results())

    def check(self) -> Recipe:
        reads = {"claims.tsv": self.claims().digest} | self._claimed_results()
        return self.recipe("tables/check.py", {"divers": list(self._config["divers"])}, reads=reads)

    def claimed_files(self) -> list[str]:
        """The results that are compared with the claims: the figures', and any claimed table."""
        return self.files_with(self.claimed_tables())

    def files_with(self, tables: list[str]) -> list[str]:
        """The results of the paper's figures, and those of these tables."""
        return [f"results/{FILES[name]}" for name in [*FIGURES, *tables]]

    def numbers(self, tables: list[str]) -> Recipe:
        values = {"claims": self._snapshot.claims, "divers": list(self._config["divers"])}
        return self.recipe("tables/numbers_tex.py", values, reads=self._results_and(tables))

    def divers(self) -> Recipe:
        divers = self._config["divers"]
        inputs = {
            "divers": parameters_of(divers, self._config),
            "constants": self._config["constants"],
            "spectrum": self._config["spectrum"],
        }
        return self.recipe("tables/divers.py", {"inputs": inputs, "labels": self._labels()})

    def index_page(self) -> Recipe:
        values = {
            "divers": {
                name: {key: keys[key] for key in ("label", "target_depth", "delay")}
                for name, keys in self._config["divers"].items()
            },
            "changes": list(edits(self._config)),
            "figures": self._captioned(FIGURES),
            "claims": self._snapshot.claims,
            "packages": self._snapshot.packages,
        }
        reads = {"claims.tsv": self.claims().digest, "divers.tsv": self.divers().digest}
        reads |= self._results(["explorer"]) | self._pictures(FIGURES)
        return self.recipe("pages/index.py", values, reads=reads)

    def audit_table(self) -> Recipe:
        values, reads = {"figures": self._captioned(AUDITS)}, self._results(AUDITS)
        return self.recipe("tables/audit.py", values, reads=reads | self._pictures(AUDITS))

    def sweep_chunk(self, name: str, index: str | int) -> Recipe:
        plan = self.sweep_plan(name)
        chunk = plan.chunks[int(index)]
        values = {"inputs": plan.inputs, "start": chunk.start, "stop": chunk.stop}
        return self.recipe("sweep/chunk.py", values, section=f"sweeps.{name}")

    def sweep_join(self, name: str) -> Recipe:
        """The chunks are gone after the join, so it must see a change in their code itself."""
        plan = self.sweep_plan(name)
        return self.recipe(
            "sweep/join.py",
            {"title": f"Sweep {name}", "inputs": plan.inputs, "units": plan.units},
            "sweep/chunk.py",
            section=f"sweeps.{name}",
            reads={f"{i}.bin": self.sweep_chunk(name, i).digest for i in range(len(plan.chunks))},
        )

    def sweep_plot(self, name: str) -> Recipe:
        reads = {f"{name}.nc": self.sweep_join(name).digest}
        return self.drawing(
            "sweep/plot.py", {"divers": self.sweep_plan(name).diver_styles}, reads=reads
        )

    def claimed_tables(self) -> list[str]:
        claimed = {source_of(claim_id).result for claim_id in self._snapshot.claims}
        return [name for name in self.tables if name in claimed]

    def _claimed_results(self) -> dict[str, str]:
        return self._results_and(self.claimed_tables())

    def _results_and(self, tables: list[str]) -> dict[str, str]:
        digests = {FILES[name]: self.tables[name]().digest for name in tables}
        return self._results(FIGURES) | digests

    def _results(self, names: Iterable[str]) -> dict[str, str]:
        return {f"{Path(name).name}.nc": self.compute(name).digest for name in names}

    def _pictures(self, names: Iterable[str]) -> dict[str, str]:
        return {f"{Path(name).name}.png": self.plot(name).digest for name in names}

    def _labels(self) -> dict[str, str]:
        return {name: keys["label"] for name, keys in self._config["divers"].items()}

    def _captioned(self, names: Iterable[str]) -> dict[str, dict[str, Any]]:
        return {
            name: {
                "title": COMPUTED[name].title,
                "number": COMPUTED[name].number,
                "caption": read_text(self._captions / f"{name}.rst"),
            }
            for name in names
        }

    def drawing(self, script: str, values: dict[str, Any], reads: dict[str, str]) -> Recipe:
        """The recipe of a job that draws, and so depends on the study's own style too."""
        return self.recipe(script, values | self._snapshot.style, reads=reads)

    def recipe(self, script: str, values: dict[str, Any], *also: str, **rest: Any) -> Recipe:
        files = self._used_by(script, *also)
        code = {name: self._snapshot.code.get(name) for name in files}
        used, installed = self._sources.packages_of(files), self._snapshot.packages
        packages = {name: installed[name] for name in installed if name in used}
        return Recipe(script, values, code, packages, **rest)
