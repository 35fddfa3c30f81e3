"""The `porpoise` command."""

import argparse
import shlex
import sys
from pathlib import Path

from porpoise import __version__
from porpoise.config.reference import editor_schema
from porpoise.errors import PorpoiseError
from porpoise.study import create_study


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="porpoise",
        description="Herho et al.'s model of scuba diver porpoising, with your own divers.",
    )
    parser.add_argument("--version", action="version", version=f"porpoise {__version__}")
    summary = "start a study: a folder with an editable config. Overwrites nothing"
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help=summary, description=summary)
    init.add_argument("folder", type=Path, help="made if it does not exist")
    summary = (
        "print the JSON Schema of the config, to bring a study's config/schema.json up to date"
    )
    commands.add_parser("schema", help=summary, description=summary)
    summary = "record the results, if they are current, in config/claims.tsv for `check`"
    commands.add_parser("accept", help=summary, description=summary)
    options = parser.parse_args(arguments)
    try:
        if options.command == "schema":
            sys.stdout.buffer.write(editor_schema().encode())
        elif options.command == "accept":
            from porpoise.workflow.accepting import accept  # only this command needs netCDF4

            print("\n".join(accept()))
        else:
            create_study(folder := options.folder)
            build = f"cd {shlex.quote(str(folder))} && snakemake --cores all"
            print(f"Edit {folder / 'config'}, then: {build}")
    except PorpoiseError as error:
        sys.exit(f"porpoise: {error}")
