"""Compare a job's files with their stamps, to tell whether they are outdated.

Before a run, `why_outdated` says whether a job must run again. In the job, `write_stamps` records
what it has made.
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
        self.recipe = recipe
        self.locate = locate
        self.outputs = without_stamps(outputs)
        self.inputs = list(dict.fromkeys(without_stamps(inputs)))  # without repeats

    def input_digests(self) -> Digests:
        """Hash each input but the chunks in which a sweep is computed.

        Those are deleted once they are joined, and the join's recipe covers all that made them.
        """
        lasting = [path for path in self.inputs if not path.match(CHUNKS)]
        return {path: digest_of_file(self.locate(path)) for path in lasting}

    def write_stamps(self, digests: Digests) -> None:
        """Stamp each output. The digests are those that the inputs had before the job began."""
        for output in self.outputs:
            stamp = Stamp(self.recipe, digest_of_file(output), _by_path_from(output, digests))
            write_stamp(output, stamp)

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
        outputs = list(filter(self._can_judge, self.outputs))
        digests = self.input_digests() if outputs else {}
        for output in outputs:
            yield from self._why_output_is_outdated(output, digests)

    def _why_output_is_outdated(self, output: Path, digests: Digests) -> Iterator[str]:
        stamp = read_stamp(output, self.locate)
        if stamp is None:
            yield f"{output} has no stamp"
        elif stamp.recipe.digest != self.recipe.digest:
            changes = list(self.recipe.changes_since(stamp.recipe))
            yield from changes or [f"{output} has another recipe"]
        elif list(stamp.read) != list(_by_path_from(output, digests)):
            yield f"{output} was made from other input files"
        elif digest_of_file(self.locate(output)) != stamp.content:
            yield f"{output} is not the file that was written"
        else:
            for (path, now), before in zip(digests.items(), stamp.read.values(), strict=True):
                if now is None:
                    yield f"{path} is missing"
                elif now != before:
                    yield f"{path.name} has changed since {output} was made from it"


def _by_path_from(output: Path, digests: Digests) -> dict[str, str | None]:
    """Name the inputs by their paths from the output's folder.

    Those stay the same when a study is copied, or is built in storage or in a temporary folder.
    """
    return {os.path.relpath(path, output.parent): digest for path, digest in digests.items()}
