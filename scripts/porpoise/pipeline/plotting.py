"""How a plot script is run."""

from pathlib import Path
from typing import Any

from porpoise.drawing.fonts import one_font_warning
from porpoise.drawing.page import Draw, render, save
from porpoise.errors import InputError
from porpoise.files import netcdf
from porpoise.pipeline.log import logger
from porpoise.pipeline.running import running
from porpoise.pipeline.stamp import without_stamps


def run_plot(draw: Draw, rule: Any, select: netcdf.Selection | None = None) -> None:
    """Draw the rule's input, and save it as each of the rule's outputs.

    `rule` is the `snakemake` object that a script is given.
    """
    with running(rule) as values, one_font_warning(values["divers"]):
        result = netcdf.read(Path(rule.input.result), select)
        # Those of the settings that only the drawing depends on are not in the result.
        result.inputs["settings"] = result.inputs.get("settings", {}) | values.get("settings", {})
        try:
            figure = render(draw, result, values["divers"], values.get("style"))
        except netcdf.NoSuchVariable as name:
            raise InputError(
                f"{rule.input.result} has no variable {name}. If an earlier release wrote it, "
                "compute it again"
            ) from None
        for path in without_stamps(rule.output):
            save(figure, path, result.title)
            logger.info("wrote %s", path)
