"""Warnings about options of the command line that do less than they seem to."""

import shlex
from argparse import ArgumentParser
from collections.abc import Iterator


def option_warnings(arguments: list[str], replaces_config: bool) -> Iterator[str]:
    """Snakemake keeps only the last of a repeated option, so only `arguments` show the others."""
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="append")
    parser.add_argument("--configfile", "--configfiles", nargs="*", action="append")
    for option, uses in vars(parser.parse_known_args(arguments)[0]).items():
        values = dict.fromkeys(value for use in uses or () for value in use)
        if dropped := [value for value in values if value not in uses[-1]]:
            yield (
                f"Warning: Snakemake keeps only the last --{option}, so this run ignored "
                f"{shlex.join(dropped)}. Write: --{option} {shlex.join(values)}"
            )
    if replaces_config:
        yield (
            "Warning: config/ still applies under --replace-workflow-config, with every diver and "
            "sweep in it. To remove one, edit the files in config/"
        )
