"""All that a job makes its outputs from. A rule hands it to its script as one parameter."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from porpoise.files.digest import digest_of_text
from porpoise.pipeline.differences import differences

LIBRARY = Path(__file__).resolve().parent.parent


def source_path(name: str, scripts: Path, library: Path = LIBRARY) -> Path:
    """The path of a file that is named from scripts/. An install keeps the library elsewhere."""
    return (library.parent if name.startswith(f"{library.name}/") else scripts) / name


@dataclass(frozen=True)
class Recipe:
    script: str
    values: dict[str, Any]  # the script's values, among them its slice of the config as `inputs`
    code: dict[str, str | None]  # the digest of each source file
    packages: dict[str, str]  # their versions
    section: str = ""  # the key in the config of what `inputs` calls `settings`
    # For each result that it reads, by file name, the digest of the recipe that must have made it.
    reads: dict[str, str] = field(default_factory=dict)

    @property
    def digest(self) -> str:
        """It leaves out `reads`, so that a sweep's result does not depend on its chunks."""
        return digest_of_text(json.dumps([self.script, self.values, self.code, self.packages]))

    @property
    def text(self) -> str:
        """JSON with "<" escaped, since the report pastes parameters into a <script> as is."""
        return json.dumps({"porpoise": vars(self)}).replace("<", r"\u003c")

    @classmethod
    def from_text(cls, text: str) -> "Recipe":
        return cls(**json.loads(text)["porpoise"])

    def changes_since(self, old: "Recipe") -> Iterator[str]:
        """What differs, under the names that the config and the checkout have for it."""
        yield from differences(old._named_values(), self._named_values())
        for name in self.code | old.code:
            if self.code.get(name) != old.code.get(name):
                yield f"scripts/{name} has changed"
        yield from differences(old.packages, self.packages)

    def _named_values(self) -> dict[str, Any]:
        values = dict(self.values)
        inputs = values.pop("inputs", {})
        return {self.section if key == "settings" else key: inputs[key] for key in inputs} | values
