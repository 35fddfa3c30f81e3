"""The `porpoise` command."""

import argparse
import shlex
import sys
from pathlib import Path

from porpoise import __version__
from porpoise.config.editor_schema import editor_schema
from porpoise.errors import PorpoiseError
from porpoise.study.start import create_study


def main(arguments: list[str] | None = None) -> None:
    """Run the command with these arguments, or else with those of the command line."""
    options = _parser().parse_args(arguments)
    try:
        if options.command == "init":
            _init(options.folder)
        elif options.command == "schema":
            _print_schema()
        else:
            _accept()
    except PorpoiseError as error:
        sys.exit(f"porpoise: {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="porpoise",
        description="Herho et al.'s model of scuba diver porpoising, with your own divers.",
    )
    parser.add_argument("--version", action="version", version=f"porpoise {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def add_command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    init = add_command(
        "init", "start a study: a folder with an editable config. Overwrites nothing"
    )
    init.add_argument("folder", type=Path, help="made if it does not exist")
    add_command(
        "schema",
        "print the JSON Schema of the config, to bring a study's config/schema.json up to date",
    )
    add_command(
        "accept", "record the results, if they are current, in config/claims.tsv for `check`"
    )
    return parser


def _init(folder: Path) -> None:
    create_study(folder)
    build = f"cd {shlex.quote(str(folder))} && snakemake --cores all"
    print(f"Edit {folder / 'config'}, then: {build}")


def _print_schema() -> None:
    # Written as bytes, the schema is UTF-8 whatever the encoding of the terminal.
    sys.stdout.buffer.write(editor_schema().encode())


def _accept() -> None:
    # This loads netCDF4, for which the other commands need not wait.
    from porpoise.study.accept import accept

    print("\n".join(accept()))
