"""The recipe of each rule's job.

Each method here decides the `values` of one kind of job. They are all that its script is given of
the config, so to let a script use one more setting, add that here. The code and packages that a
script uses are found from its imports. The jobs that read dive logs and laws have their recipes in
`dive_logs.py` and `laws.py`.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from porpoise.claims.catalogue import FILES, TABLES, source_of
from porpoise.config.axes import NO_EFFECT
from porpoise.config.edits import Edits, edits, edits_of_numbers
from porpoise.config.figures import AUDITS, COMPUTED, FIGURES, diver_styles_of, inputs_of
from porpoise.config.slices import parameters_of, styles_of
from porpoise.errors import InputError
from porpoise.files.folders import law_paths
from porpoise.files.text import read_text
from porpoise.pipeline.planner.claimed_files import ClaimedFiles
from porpoise.pipeline.planner.snapshot import Snapshot
from porpoise.pipeline.planner.sources import Sources
from porpoise.pipeline.recipe import Recipe, Values
from porpoise.sweeps.plan import SweepPlan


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

    def recipe(self, script: str, values: Values, *other_scripts: str, section: str = "") -> Recipe:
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
        return Recipe(script, values, code, packages, section)

    def drawing(self, script: str, values: Values) -> Recipe:
        """Complete the recipe of a job that draws, and so depends on the study's own style too."""
        return self.recipe(script, values | self._snapshot.style)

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
        folder, _, sweep = name.partition("/")
        if folder == "sweeps":
            plan = self.sweep_plan(sweep)
            values = {"divers": plan.diver_styles, "settings": plan.drawn}
            return self.drawing("plot/sweep.py", values)
        if name in COMPUTED:
            styles = diver_styles_of(name, self._config)
        else:  # the laws and the dives, which show every diver
            styles = styles_of(self._config["divers"], self._config)
        return self.drawing(f"plot/{name}.py", {"divers": styles})

    # Claims

    def claims(self) -> Recipe:
        values = self._claims_and_divers() | {"edits": self._edits_of_claimed()}
        return self.recipe("report/claims.py", values)

    def check(self) -> Recipe:
        values = {"divers": list(self._config["divers"]), "edits": self._edits_of_claimed()}
        return self.recipe("report/check.py", values)

    def numbers(self) -> Recipe:
        return self.recipe("report/numbers_tex.py", self._claims_and_divers())

    def quoted_tables(self) -> list[str]:
        """Return the names of the tables in numbers.tex: the divers', and any that have claims."""
        return list(dict.fromkeys(["divers", *self.claimed_tables()]))

    def claimed_tables(self) -> list[str]:
        """Return the names of the tables on which the study has at least one claim."""
        rows = self._snapshot.claims.values()
        claimed = {source_of(row["id"]).result for row in rows if not row["source"]}
        if not law_paths():
            claimed.discard("laws")  # whose claims are then reported as missing
        return [name for name in TABLES if name in claimed]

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
            "sources": self._claimed.available,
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
        return self.recipe("report/index.py", values)

    def audit_table(self) -> Recipe:
        return self.recipe("report/audit.py", {"figures": self._captioned(AUDITS)})

    def dives_page(self) -> Recipe:
        return self.recipe("report/dives.py", values={})

    def target_page(self, name: str, title: str) -> Recipe:
        """Return the recipe of the page of `laws` or `uncertainty`."""
        return self.recipe("report/target.py", {"title": title, "caption": self._caption(name)})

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
        return self.recipe(
            "compute/sweep_join.py", values, "compute/sweep_chunk.py", section=f"sweeps.{name}"
        )

    def sweep_page(self, name: str) -> Recipe:
        # The rest of that file is a template for Snakemake's report.
        caption, _, _ = self._caption("sweep").partition("Settings::")
        settings = self.sweep_plan(name).inputs["settings"]
        values = {"title": f"The sweep {name}", "caption": caption, "settings": settings}
        return self.recipe("report/target.py", values)
