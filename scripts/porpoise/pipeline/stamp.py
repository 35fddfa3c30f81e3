"""The record, in a hidden file beside each output, of what that output was made from.

A stamp travels with its folder, and holds the digest of the output's bytes, so it vouches for no
other file of that name. Times play no part.
"""

import json
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from porpoise.files.atomic import replacing
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.recipe import Recipe

SUFFIX = ".stamp"

Contents = dict[str, str | None]  # the digests of files, by file name


def stamp_path(output: Path) -> Path:
    return output.with_name(f".{output.name}{SUFFIX}")


def without_stamps(files: Iterable[str | Path]) -> list[Path]:
    return [path for path in map(Path, files) if path.suffix != SUFFIX]


def contents_of(files: Iterable[Path]) -> Contents:
    return {path.name: digest_of_file(path) for path in files}


@dataclass(frozen=True)
class Stamp:
    recipe: Recipe
    content: str | None
    read: Contents

    def changes_in_files(self, output: Path, content: str | None, read: Contents) -> Iterator[str]:
        """Given the present digests of the output, and of any of the results that went into it."""
        if content != self.content:
            yield f"{output} is not the file that was written"
        for name in read:
            if name in self.read and read[name] != self.read[name]:
                yield f"{name} has changed since {output} was made from it"


def write_stamp(output: Path, recipe: Recipe, read: Contents) -> None:
    made_by = vars(replace(recipe, reads={}))
    stamp = {"recipe": made_by, "content": digest_of_file(output), "read": read}
    with replacing(stamp_path(output)) as draft:
        draft.write_text(json.dumps(stamp, indent=1) + "\n", encoding="utf-8")


def remove_others(outputs: list[Path]) -> None:
    """Remove what the same script made beside these for an input that is gone."""
    ours = read_stamp(outputs[0])
    for path in set(outputs[0].parent.iterdir()) - set(outputs):
        if ours and (stamp := read_stamp(path)) and stamp.recipe.script == ours.recipe.script:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
            stamp_path(path).unlink()


def read_stamp(output: Path) -> Stamp | None:
    """None if there is none that this release can read."""
    try:
        saved = json.loads(stamp_path(output).read_bytes())
        recipe = Recipe(**saved["recipe"])
        list(recipe.changes_since(recipe))  # fails if a part has the wrong type
        return Stamp(recipe, saved["content"], dict(saved["read"]))
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def why_outdated(recipe: Recipe, outputs: Iterable[Path], inputs: list[Path]) -> Iterator[str]:
    """Each way in which an output that exists is not what the recipe makes from these inputs."""
    present = [output for output in outputs if output.exists()]
    read = contents_of(inputs) if present else {}
    for output in present:
        if not (stamp := read_stamp(output)):
            yield f"{output} has no stamp"
        elif stamp.recipe.digest != recipe.digest:
            yield from list(recipe.changes_since(stamp.recipe)) or [f"{output} has another recipe"]
        elif missing := [path for path in inputs if read[path.name] is None]:
            yield from (f"{path} is missing" for path in missing)
        else:
            yield from stamp.changes_in_files(output, digest_of_file(output), read)


def unfit_inputs(recipe: Recipe, inputs: Iterable[Path], read: Contents) -> Iterator[str]:
    """Each way in which the inputs, with these digests, are not the ones that the recipe reads."""
    for path in inputs:
        if path.name not in recipe.reads:
            continue  # a study has given the rule a file of its own
        if not (stamp := read_stamp(path)):
            yield f"{path} has no stamp"
        elif stamp.recipe.digest != recipe.reads[path.name]:
            yield f"{path} was made from another config or other code"
        else:
            yield from stamp.changes_in_files(path, read[path.name], read)
