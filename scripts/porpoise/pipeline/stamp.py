"""The record, in a small file beside each output, of what that output was made from.

A stamp has the digest of the output's bytes, so it vouches for no other file of that name. File
times play no part. The rules declare their stamps, so Snakemake stores, caches and deletes them
together with the outputs.
"""

import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from porpoise.files.atomic import replacing
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.recipe import Recipe

SUFFIX = ".stamp"
CHUNKS = "*.chunks/*.bin"
# `--batch` splits a rule's inputs in sorted order, where hidden stamps would all come first. The
# stamps of these files are therefore not hidden, and each sorts next to its file.
BATCHED = (CHUNKS, "results/dives/*.nc")

Digests = dict[Path, str | None]  # None for a file that cannot be read
# Gives the place where a file can be read. For a file in remote storage that is a local copy.
Locate = Callable[[Path], Path]


def stamp_path(output: Path) -> Path:
    hidden = not any(map(output.match, BATCHED))
    return output.with_name(f"{'.' * hidden}{output.name}{SUFFIX}")


def without_stamps(files: Iterable[str | Path]) -> list[Path]:
    return [path for path in map(Path, files) if path.suffix != SUFFIX]


@dataclass(frozen=True)
class Stamp:
    recipe: Recipe
    content: str | None  # the output's digest
    read: dict[str, str | None]  # each input's digest, by its path from the output's folder
    foreign: list[str]  # the names of the inputs that a study put in place of the workflow's own


def read_stamp(output: Path, locate: Locate = Path) -> Stamp | None:
    """None if there is none that this release can read."""
    try:
        saved = json.loads(locate(stamp_path(output)).read_bytes())
        recipe = Recipe(**saved["recipe"])
        list(recipe.changes_since(recipe))  # fails if a part has the wrong type
        return Stamp(recipe, saved["content"], dict(saved["read"]), list(saved.get("foreign", [])))
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


class JobFiles:
    """A job's recipe and files, to compare with their stamps."""

    def __init__(
        self,
        recipe: Recipe,
        outputs: Iterable[str | Path],
        inputs: Iterable[str | Path],
        locate: Locate = Path,
    ) -> None:
        listed = dict.fromkeys(map(Path, inputs))
        self.recipe, self.locate = recipe, locate
        self._digest = cache(lambda path: digest_of_file(locate(path)))
        self.outputs, self.inputs = without_stamps(outputs), without_stamps(listed)
        # A study that gives a rule a file of its own lists no stamp with it.
        self._ours = dict.fromkeys(
            path for path in self.inputs if path.name in recipe.reads and stamp_path(path) in listed
        )
        # A sweep's chunks are deleted after the join, whose own recipe covers all that made them.
        self._lasting = [
            path for path in self.inputs if not (path in self._ours and path.match(CHUNKS))
        ]

    def input_digests(self) -> Digests:
        return {path: self._digest(path) for path in self.inputs}

    def write_stamps(self, read: Digests) -> None:
        """`read` has the digests of the inputs as they were before the job began."""
        for output in self.outputs:
            stamp = {
                "recipe": vars(replace(self.recipe, reads={})),
                "content": digest_of_file(output),
                "read": {_path_from(output, path): read[path] for path in self._lasting},
                "foreign": [path.name for path in self.inputs if path not in self._ours],
            }
            with replacing(stamp_path(output)) as draft:
                draft.write_text(json.dumps(stamp, indent=1) + "\n", encoding="utf-8")

    def has_every_output(self) -> bool:
        """Whether each output can be judged. A chunk may be gone, once it has been joined."""
        return all(
            self._is_there(path) or (path.match(CHUNKS) and not self.locate(path).exists())
            for path in self.outputs
        )

    def _is_there(self, output: Path) -> bool:
        """`--batch` can leave a chunk without its stamp, which is no reason to compute it again."""
        stamp = [stamp_path(output)] if output.match(CHUNKS) else []
        return all(self.locate(path).exists() for path in [output, *stamp])

    def why_outdated(self) -> Iterator[str]:
        """Each way in which an existing output is not what the recipe makes from these inputs."""
        for output in filter(self._is_there, self.outputs):
            if not (stamp := read_stamp(output, self.locate)):
                yield f"{output} has no stamp"
            elif stamp.recipe.digest != self.recipe.digest:
                changes = list(self.recipe.changes_since(stamp.recipe))
                yield from changes or [f"{output} has another recipe"]
            elif [_path_from(output, path) for path in self._lasting] != list(stamp.read):
                yield f"{output} was made from other input files"
            elif digest_of_file(self.locate(output)) != stamp.content:
                yield f"{output} is not the file that was written"
            else:
                for path, before in zip(self._lasting, stamp.read.values(), strict=True):
                    if (now := self._digest(path)) is None:
                        yield f"{path} is missing"
                    elif now != before:
                        yield f"{path.name} has changed since {output} was made from it"

    def outdated_inputs(self, read: Digests) -> Iterator[str]:
        """Each way in which the inputs, with these digests, are not those that the recipe reads."""
        for path in self._ours:
            if not (stamp := read_stamp(path, self.locate)):
                yield f"{path} has no stamp"
            elif stamp.recipe.digest != self.recipe.reads[path.name]:
                yield f"{path} was made from another config or other code"
            elif read[path] != stamp.content:
                yield f"{path} is not the file that was written"
            else:
                for name in _changed_sources(path, stamp, read):
                    yield f"{name} has changed since {path} was made from it"


def _changed_sources(output: Path, stamp: Stamp, read: Digests) -> Iterator[str]:
    """The names of the files in `read` that differ from those which the output was made from.

    A study's own file stands in for ours of that name. Any other goes by its path, since a law may
    have the name of a figure.
    """
    by_name = {path.name: digest for path, digest in read.items()}
    by_path = {_path_from(output, path): digest for path, digest in read.items()}
    for source, before in stamp.read.items():
        name = Path(source).name
        now = by_name.get(name, before) if name in stamp.foreign else by_path.get(source, before)
        if now != before:
            yield name


def _path_from(output: Path, source: Path) -> str:
    """It stays the same when a study is copied, or built in storage or in a shadow folder."""
    return Path(os.path.relpath(source, output.parent)).as_posix()


def remove_others(outputs: list[Path]) -> None:
    """Remove what the same script made beside these for an input that is gone."""
    ours = read_stamp(outputs[0])
    for path in set(outputs[0].parent.iterdir()) - set(outputs):
        if ours and (stamp := read_stamp(path)) and stamp.recipe.script == ours.recipe.script:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
            stamp_path(path).unlink()
