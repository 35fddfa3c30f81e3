"""Compare a job's files with their stamps, to tell whether they are outdated.

Before a run, `why_outdated` says whether a job must run again. In the job, `outdated_inputs` says
whether it may trust what it reads, and `write_stamps` records what it has made.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from porpoise.files.digest import digest_of_file
from porpoise.pipeline.recipe import Recipe
from porpoise.pipeline.stamp import (
    CHUNKS,
    Locate,
    Stamp,
    read_stamp,
    stamp_path,
    without_stamps,
    write_stamp,
)

Digests = dict[Path, str | None]  # each file's hash, or None if it cannot be read
FRONT_PAGE = "report/index.py"  # which may show a figure of a study's own file, since it says so


class JobFiles:
    """A job's recipe, outputs and inputs."""

    def __init__(
        self,
        recipe: Recipe,
        outputs: Iterable[str | Path],
        inputs: Iterable[str | Path],
        locate: Locate = Path,
    ) -> None:
        """`outputs` and `inputs` are as the rule declares them, with the stamps among them.

        `locate` gives the place where a file can be read. That is its own path, unless it is kept
        in remote storage.
        """
        declared_inputs = dict.fromkeys(map(Path, inputs))  # in order, and without repeats
        self.recipe = recipe
        self.locate = locate
        self.outputs = without_stamps(outputs)
        self.inputs = without_stamps(declared_inputs)
        self._digests: Digests = {}

        # An input goes by its name in the recipe. One that a claim's own source names goes by its
        # path from results/, where the first input lies.
        self._sourced: dict[Path, str] = {
            Path(os.path.normpath(self.inputs[0].parent / file)): file
            for file in recipe.values.get("sources", [])
        }
        # The inputs that our own rules make. A study may give a rule a file of its own in place of
        # one of these, and then declares no stamp with it.
        self._our_inputs = {
            path
            for path in self.inputs
            if self._name_of(path) in recipe.reads and stamp_path(path) in declared_inputs
        }
        # The inputs that a stamp records. The chunks in which a sweep is computed are left out:
        # they are deleted once they are joined, and the join's recipe covers all that made them.
        chunks = {path for path in self._our_inputs if path.match(CHUNKS)}
        self._recorded_inputs = [path for path in self.inputs if path not in chunks]

    def _name_of(self, path: Path) -> str:
        return self._sourced.get(path, path.name)

    def input_digests(self) -> Digests:
        return {path: self._input_digest(path) for path in self.inputs}

    def _input_digest(self, path: Path) -> str | None:
        """Hash each input only once, however many outputs it is compared for."""
        if path not in self._digests:
            self._digests[path] = digest_of_file(self.locate(path))
        return self._digests[path]

    def write_stamps(self, input_digests: Digests) -> None:
        """Stamp each output. The digests are those that the inputs had before the job began."""
        expected = self._our_inputs.union(self._sourced)
        foreign = [path.name for path in self.inputs if path not in expected]
        for output in self.outputs:
            read = {_path_from(output, path): input_digests[path] for path in self._recorded_inputs}
            write_stamp(output, Stamp(self.recipe, digest_of_file(output), read, foreign))

    def has_every_output(self) -> bool:
        """Whether each output is there to be judged, or is a chunk that has been deleted."""
        return all(self._can_judge(path) or self._is_deleted_chunk(path) for path in self.outputs)

    def _is_deleted_chunk(self, output: Path) -> bool:
        return output.match(CHUNKS) and not self.locate(output).exists()

    def _can_judge(self, output: Path) -> bool:
        if not self.locate(output).exists():
            return False
        if output.match(CHUNKS):
            # `--batch` can leave a chunk without its stamp, which is no reason to compute it again.
            return self.locate(stamp_path(output)).exists()
        return True

    def why_outdated(self) -> Iterator[str]:
        """Yield each way in which an output is not what the recipe makes from these inputs.

        A missing output gives no reason here, since Snakemake sees that by itself.
        """
        for output in self.outputs:
            if self._can_judge(output):
                yield from self._why_output_is_outdated(output)

    def _why_output_is_outdated(self, output: Path) -> Iterator[str]:
        stamp = read_stamp(output, self.locate)
        if stamp is None:
            yield f"{output} has no stamp"
        elif stamp.recipe.digest != self.recipe.digest:
            changes = list(self.recipe.changes_since(stamp.recipe))
            yield from changes or [f"{output} has another recipe"]
        elif list(stamp.read) != [_path_from(output, path) for path in self._recorded_inputs]:
            yield f"{output} was made from other input files"
        elif digest_of_file(self.locate(output)) != stamp.content:
            yield f"{output} is not the file that was written"
        else:
            for path, before in zip(self._recorded_inputs, stamp.read.values(), strict=True):
                now = self._input_digest(path)
                if now is None:
                    yield f"{path} is missing"
                elif now != before:
                    yield f"{path.name} has changed since {output} was made from it"

    def outdated_inputs(self, input_digests: Digests) -> Iterator[str]:
        """Yield each way in which the inputs are not those that the recipe is meant to read."""
        for path in self.inputs:
            if path not in self._our_inputs:
                continue
            stamp = read_stamp(path, self.locate)
            if stamp is None:
                yield f"{path} has no stamp"
            elif stamp.recipe.digest != self.recipe.reads[self._name_of(path)]:
                yield f"{path} was made from another config or other code"
            elif input_digests[path] != stamp.content:
                yield f"{path} is not the file that was written"
            else:
                allowed = stamp.foreign if self.recipe.script == FRONT_PAGE else []
                for name in _changed_sources(path, stamp, input_digests):
                    if name not in allowed:
                        yield f"{name} has changed since {path} was made from it"


def _changed_sources(file: Path, stamp: Stamp, input_digests: Digests) -> Iterator[str]:
    """Yield the names of a job's inputs that have changed since `file` was made from them.

    One input may be made from another. `check`, for example, reads both results/claims.tsv and the
    results behind that table, and the two must belong together.
    """
    by_name = {path.name: digest for path, digest in input_digests.items()}
    by_path = {_path_from(file, path): digest for path, digest in input_digests.items()}
    for source, before in stamp.read.items():
        name = Path(source).name
        if name in stamp.foreign:
            # A study's own file, in whatever folder, stands in for ours of that name.
            has_changed = name in by_name and by_name[name] != before
        else:
            # Any other goes by its path, since a law may have the name of a figure.
            has_changed = source in by_path and by_path[source] != before
        if has_changed:
            yield name


def _path_from(output: Path, source: Path) -> str:
    """Return the path of `source` as seen from the output's folder.

    That stays the same when a study is copied, or is built in storage or in a temporary folder.
    """
    return Path(os.path.relpath(source, output.parent)).as_posix()
