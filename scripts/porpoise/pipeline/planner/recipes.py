"""The recipe of each rule's job.

Each method here decides two things for one kind of job:

- `values` are what the script is given, and it can use no other part of the config. To let a script
  use one more setting, add that here.
- `reads` has an entry for each input file: the digest (a short hash) of the recipe that must have
  made it. With these the job can refuse an outdated input.

The code and packages that a script uses are found from its imports. The recipes of the targets
`dives` and `laws` are in `dive_logs.py` and `laws.py`.
"""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from porpoise.claims.catalogue import FILES, source_of
from porpoise.config.axes import NO_EFFECT
from porpoise.config.edits import Edits, edits, edits_of_numbers
from porpoise.config.figures import AUDITS, COMPUTED, FIGURES, diver_styles_of, inputs_of
from porpoise.config.slices import parameters_of
from porpoise.errors import InputError
from porpoise.files.text import read_text
from porpoise.pipeline.planner.claimed_files import ClaimedFiles
from porpoise.pipeline.planner.snapshot import Snapshot
from porpoise.pipeline.planner.sources import Sources
from porpoise.pipeline.recipe import Recipe, Values
from porpoise.sweeps.plan import SweepPlan

Reads = dict[str, str]  # the digest of a recipe, by the name of the file that it makes


class Recipes:
    """The recipes under one config, which the rules have as `RECIPES`.

    A method with the name of a rule, such as `check` or `sweep_join`, returns that rule's recipe.
    """

    def __init__(
        self, snapshot: Snapshot, sources: Sources, claimed: ClaimedFiles, captions: Path
    ) -> None:
        """`captions` is the folder of the figures' captions."""
        self._snapshot = snapshot
        self._config = snapshot.config
        self._sources = sources
        self._claimed = claimed
        self._captions = captions
        # A sweep has up to thousands of chunks, whose recipes all need these two.
        self._files_used_by = cache(sources.used_by)
        self.sweep_plan = cache(lambda name: SweepPlan(name, self._config))
        # The "tables" are the results that belong to none of the paper's figures, and can have
        # claims. Here each has the function that returns its recipe. `Plan` adds that of the laws,
        # if the study has any.
        self.tables: dict[str, Callable[[], Recipe]] = {
            "divers": self.divers,
            "uncertainty": lambda: self.compute("uncertainty"),
        }

    def recipe(
        self,
        script: str,
        values: Values,
        *other_scripts: str,
        section: str = "",
        reads: Reads | None = None,
    ) -> Recipe:
        """Complete a recipe with the code and the packages that its script uses.

        The code of `other_scripts` counts too. `section` is the name in the config of the job's own
        settings, by which a change to them is reported.
        """
        files = self._files_used_by(script, *other_scripts)
        code = {name: self._snapshot.code.get(name) for name in files}
        imported = self._sources.packages_of(files)
        packages = {
            name: version for name, version in self._snapshot.packages.items() if name in imported
        }
        return Recipe(script, values, code, packages, section, reads or {})

    def drawing(self, script: str, values: Values, reads: Reads) -> Recipe:
        """Complete the recipe of a job that draws, and so depends on the study's own style too."""
        return self.recipe(script, values | self._snapshot.style, reads=reads)

    # Figures

    def compute(self, name: str) -> Recipe:
        """Return the recipe of the job that writes results/<name>.nc."""
        if name == "uncertainty" and self._config[name]["spreads"]["rigid_volume"]:
            raise InputError(f"uncertainty.spreads.rigid_volume {NO_EFFECT}")
        values = {"title": COMPUTED[name].title, "inputs": inputs_of(name, self._config)}
        section = name.replace("/", ".")  # audit/order has its settings under audit.order
        return self.recipe(f"compute/{name}.py", values, section=section)

    def plot(self, name: str) -> Recipe:
        """Return the recipe of the job that draws figures/<name>.png and .pdf."""
        values = {"divers": diver_styles_of(name, self._config)}
        return self.drawing(f"plot/{name}.py", values, reads=self._results([name]))

    # Claims

    def claims(self) -> Recipe:
        reads = self._figures_and_tables(self.claimed_tables())
        values = self._claims_and_divers() | {"edits": self._edits_of_claimed()}
        return self.recipe("report/claims.py", values, reads=reads)

    def check(self) -> Recipe:
        values = {
            "divers": list(self._config["divers"]),
            "sources": list(self._claimed.available),
            "edits": self._edits_of_claimed(),
        }
        reads = {"claims.tsv": self.claims().digest}
        reads |= self._figures_and_tables(self.claimed_tables())
        return self.recipe("report/check.py", values, reads=reads)

    def numbers(self) -> Recipe:
        reads = self._figures_and_tables(self.quoted_tables())
        return self.recipe("report/numbers_tex.py", self._claims_and_divers(), reads=reads)

    def quoted_tables(self) -> list[str]:
        """Return the names of the tables in numbers.tex: the divers', and any that have claims."""
        return list(dict.fromkeys(["divers", *self.claimed_tables()]))

    def claimed_tables(self) -> list[str]:
        """Return the names of the tables on which the study has at least one claim."""
        rows = self._snapshot.claims.values()
        claimed = {source_of(row["id"]).result for row in rows if not row["source"]}
        return [name for name in self.tables if name in claimed]

    def claimed_files(self) -> list[str]:
        """Return the paths of the results that are compared with the claims."""
        return self.files_with(self.claimed_tables())

    def files_with(self, tables: list[str]) -> list[str]:
        """Return the paths of the results of the paper's figures, and of these tables."""
        return [f"results/{FILES[name]}" for name in [*FIGURES, *tables]]

    def _claims_and_divers(self) -> Values:
        return {
            "claims": self._snapshot.claims,
            "divers": list(self._config["divers"]),
            "sources": list(self._claimed.available),
        }

    def _edits_of_claimed(self) -> Edits:
        """Return the edits to the paper's config that can move a claimed number."""
        sections = {"divers", "constants", "roles", *FIGURES, *self.claimed_tables()}
        sections.update(*(figure.sections for figure in FIGURES.values()))
        # A source such as sweeps/depth.nc or audit.tsv starts with the name of its section.
        sections.update(Path(Path(file).parts[0]).stem for file in self._claimed.available)
        return edits_of_numbers(self._config, sections)

    # Other tables and pages

    def divers(self) -> Recipe:
        divers = self._config["divers"]
        inputs = {
            "divers": parameters_of(divers, self._config),
            "constants": self._config["constants"],
            "spectrum": self._config["spectrum"],
        }
        labels = {name: keys["label"] for name, keys in divers.items()}
        return self.recipe("report/divers.py", {"inputs": inputs, "labels": labels})

    def index_page(self, further: list[Values]) -> Recipe:
        """`further` is what the page says of each optional target."""
        values = {
            "divers": {
                name: {key: keys[key] for key in ("label", "target_depth", "delay")}
                for name, keys in self._config["divers"].items()
            },
            "edits": edits(self._config),
            "edits_of_numbers": bool(self._edits_of_claimed()),
            "further": {entry["title"]: entry for entry in further},
            "figures": self._captioned(FIGURES),
            "claims": self._snapshot.claims,
            "packages": self._snapshot.packages,
        }
        reads = {
            "claims.tsv": self.claims().digest,
            "divers.tsv": self.divers().digest,
            **self._results(["explorer", *FIGURES]),
            **self._pictures(FIGURES),
        }
        return self.recipe("report/index.py", values, reads=reads)

    def audit_table(self) -> Recipe:
        values = {"figures": self._captioned(AUDITS)}
        reads = self._results(AUDITS) | self._pictures(AUDITS)
        return self.recipe("report/audit.py", values, reads=reads)

    def target_page(self, name: str, title: str, drawing: Recipe, table: Recipe) -> Recipe:
        """Return the recipe of the page of `laws` or `uncertainty`, given those of its inputs."""
        reads = drawing.reads | {f"{name}.png": drawing.digest, f"{name}.tsv": table.digest}
        values = {"title": title, "caption": self._caption(name)}
        return self.recipe("report/target.py", values, reads=reads)

    def uncertainty_page(self) -> Recipe:
        name = "uncertainty"
        return self.target_page(name, "The uncertainty", self.plot(name), self.compute(name))

    def _captioned(self, names: Iterable[str]) -> dict[str, dict[str, str]]:
        return {
            name: {"title": COMPUTED[name].title, "caption": self._caption(name)} for name in names
        }

    def _caption(self, name: str) -> str:
        return read_text(self._captions / f"{name}.rst")

    # Sweeps

    def sweep_chunk(self, name: str, index: str | int) -> Recipe:
        """Return the recipe of one chunk. Its index is text if it comes from a file's name."""
        plan = self.sweep_plan(name)
        chunk = plan.chunks[int(index)]
        values = {"inputs": plan.inputs, "start": chunk.start, "stop": chunk.stop}
        return self.recipe("compute/sweep_chunk.py", values, section=f"sweeps.{name}")

    def sweep_join(self, name: str) -> Recipe:
        """Return the recipe of the job that joins a sweep's chunks into its result.

        The chunks are deleted after the join. So this recipe covers their code too, or an edit to
        that would go unnoticed.
        """
        plan = self.sweep_plan(name)
        values = {"title": f"Sweep {name}", "inputs": plan.inputs, "units": plan.units}
        reads = {
            f"{index}.bin": self.sweep_chunk(name, index).digest
            for index in range(len(plan.chunks))
        }
        return self.recipe(
            "compute/sweep_join.py",
            values,
            "compute/sweep_chunk.py",
            section=f"sweeps.{name}",
            reads=reads,
        )

    def sweep_plot(self, name: str) -> Recipe:
        plan = self.sweep_plan(name)
        values = {"divers": plan.diver_styles, "settings": plan.drawn}
        reads = {f"{name}.nc": self.sweep_join(name).digest}
        return self.drawing("plot/sweep.py", values, reads=reads)

    def sweep_page(self, name: str) -> Recipe:
        # The rest of that file is a template for Snakemake's report.
        caption, _, _ = self._caption("sweep").partition("Settings::")
        settings = self.sweep_plan(name).inputs["settings"]
        values = {"title": f"The sweep {name}", "caption": caption, "settings": settings}
        drawing = self.sweep_plot(name)
        reads = drawing.reads | {f"{name}.png": drawing.digest}
        return self.recipe("report/target.py", values, reads=reads)

    # The `reads` of a job whose inputs are the results or the pictures of some figures

    def _results(self, figures: Iterable[str]) -> Reads:
        return {f"{Path(name).name}.nc": self.compute(name).digest for name in figures}

    def _pictures(self, figures: Iterable[str]) -> Reads:
        return {f"{Path(name).name}.png": self.plot(name).digest for name in figures}

    def _figures_and_tables(self, tables: list[str]) -> Reads:
        """Return the entries for the paper's figures, these tables and the claims' own sources."""
        reads = {file: digest for file, digest in self._claimed.available.items() if digest}
        reads |= self._results(FIGURES)
        for name in tables:
            recipe_of_table = self.tables[name]
            reads[FILES[name]] = recipe_of_table().digest
        return reads
