"""A recipe: all that a job makes its outputs from. A rule hands it to its script as one parameter.

A job must run again when its recipe changes. To tell, we compare digests, which are short hashes.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from porpoise.config.differences import differences
from porpoise.files.digest import digest_of_text

LIBRARY = Path(__file__).resolve().parent.parent  # the folder of the package `porpoise`

Values = dict[str, Any]  # whatever JSON can hold; each script has keys of its own


def source_path(name: str, scripts: Path, library: Path = LIBRARY) -> Path:
    """Return the path of a source file that is named as in a checkout's scripts/ folder.

    Such names are `plot/regimes.py` and `porpoise/model.py`. In an installed copy the second is
    not under `scripts`, but in `library`.
    """
    if name.startswith(f"{library.name}/"):
        return library.parent / name
    return scripts / name


@dataclass(frozen=True)
class Recipe:
    """Stamps save these fields by name, so a renamed one would outdate every user's results."""

    script: str  # such as compute/regimes.py
    # What the script is given. Under `inputs` is the part of the config that it computes from.
    values: Values
    code: dict[str, str | None]  # the digest of each source file that the script uses
    packages: dict[str, str]  # the version of each numerical package that it uses
    # `inputs` calls the job's own section of the config `settings`. This is its name in the config.
    section: str = ""

    @property
    def digest(self) -> str:
        """A hash that differs if the script, the values, the code or the packages do.

        A changed input is found by the input's own digest, which the stamp records.
        """
        return digest_of_text(json.dumps([self.script, self.values, self.code, self.packages]))

    @property
    def text(self) -> str:
        """The recipe as JSON, which is the value of a rule's parameter `recipe`."""
        text = json.dumps({"porpoise": vars(self)})
        # Snakemake's report pastes parameters into a <script> element as they are.
        return text.replace("<", r"\u003c")

    @classmethod
    def from_text(cls, text: str) -> "Recipe":
        return cls(**json.loads(text)["porpoise"])

    def changes_since(self, old: "Recipe") -> Iterator[str]:
        """Say what differs, under the names that the config and the checkout have for it."""
        yield from differences(old._values_by_config_key(), self._values_by_config_key())
        for name in self.code | old.code:
            if self.code.get(name) != old.code.get(name):
                yield f"scripts/{name} has changed"
        yield from differences(old.packages, self.packages)

    def _values_by_config_key(self) -> Values:
        """Rename the values for a message: `inputs.settings.seed` becomes `robustness.seed`."""
        others = dict(self.values)
        inputs = others.pop("inputs", {})
        renamed = {}
        for key in inputs:
            config_key = self.section if key == "settings" else key
            renamed[config_key] = inputs[key]
        return renamed | others
