"""Warnings about options of the command line that do less than they seem to."""

import shlex
from argparse import ArgumentParser
from collections.abc import Iterator


def option_warnings(arguments: list[str], replaces_config: bool) -> Iterator[str]:
    """Yield a warning for each way in which the config is not what the command line suggests.

    `arguments` are the words after `snakemake`, and `replaces_config` says whether
    --replace-workflow-config is in force.
    """
    for option, uses in _uses_of_config_options(arguments).items():
        distinct_values = list(dict.fromkeys(value for use in uses for value in use))
        ignored = [value for value in distinct_values if value not in uses[-1]]
        if ignored:
            yield (
                f"Warning: Snakemake keeps only the last --{option}, so this run ignored "
                f"{shlex.join(ignored)}. Write: --{option} {shlex.join(distinct_values)}"
            )
    if replaces_config:
        yield (
            "Warning: config/ still applies under --replace-workflow-config, with every diver and "
            "sweep in it. To remove one, edit the files in config/"
        )


def _uses_of_config_options(arguments: list[str]) -> dict[str, list[list[str]]]:
    """Return the values after each use of --config, and those after each use of --configfile.

    Snakemake keeps only the last use of an option, so we parse the command line again.
    """
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="append", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="*", action="append", default=[])
    options, _other_arguments = parser.parse_known_args(arguments)
    return {"config": options.config, "configfile": options.configfile}
