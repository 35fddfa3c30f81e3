"""A stamp: the record, in a small file beside an output, of what that output was made from.

The stamp of results/regimes.nc is results/.regimes.nc.stamp. It has the digest (a short hash) of
the output's bytes, so it vouches for no other file of that name. File times play no part. Stamps
are added to the rules' outputs, so Snakemake stores, caches and deletes them with those.
"""

import json
import shutil
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from porpoise.files.atomic import replacing
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.recipe import Recipe

SUFFIX = ".stamp"
CHUNKS = "*.chunks/*.bin"  # the parts in which a sweep is computed
# The stamps of these files are not hidden. Snakemake's `--batch` splits a rule's inputs in sorted
# order, in which a chunk and its stamp must be neighbours. Users have the stamps of their logs'
# results under these names.
IN_SIGHT = (CHUNKS, "results/dives/*.nc")

# Gives the place where a file can be read. For a file in remote storage that is a local copy.
# For ordinary files `Path` serves, since it returns the path that it is given.
Locate = Callable[[Path], Path]


@dataclass(frozen=True)
class Stamp:
    recipe: Recipe  # the config, code and packages that made the output
    content: str | None  # the output's digest
    read: dict[str, str | None]  # each input's digest, by its path from the output's folder


def stamp_path(output: Path) -> Path:
    if any(output.match(pattern) for pattern in IN_SIGHT):
        return output.with_name(f"{output.name}{SUFFIX}")
    return output.with_name(f".{output.name}{SUFFIX}")


def without_stamps(files: Iterable[str | Path]) -> list[Path]:
    return [path for path in map(Path, files) if path.suffix != SUFFIX]


def write_stamp(output: Path, stamp: Stamp) -> None:
    with replacing(stamp_path(output)) as draft:
        draft.write_text(json.dumps(asdict(stamp), indent=1) + "\n", encoding="utf-8")


def read_stamp(output: Path, locate: Locate = Path) -> Stamp | None:
    """Return the output's stamp, or None if it is missing, damaged or in an unknown format."""
    try:
        saved = json.loads(locate(stamp_path(output)).read_bytes())
        recipe = Recipe(*(saved["recipe"][field.name] for field in fields(Recipe)))
        # Comparing the recipe with itself visits every field, and fails if one has the wrong type.
        list(recipe.changes_since(recipe))
        return Stamp(recipe, saved["content"], dict(saved["read"]))
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def remove_others(outputs: list[Path]) -> None:
    """Remove the files beside these that the same script once made, for an input that is gone.

    An example is the result of a dive log that the user has since deleted. Only a stamp shows
    that a file is ours, so a user's own file stays. So does one of ours that they have edited, and
    a folder of ours to which they have added a file.
    """
    current = read_stamp(outputs[0])
    if current is None:
        return
    others = set(outputs[0].parent.iterdir()) - set(outputs)
    for path in others:
        stamp = read_stamp(path)
        if stamp is None or stamp.recipe.script != current.recipe.script:
            continue
        if digest_of_file(path) != stamp.content:
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
        stamp_path(path).unlink()
