"""Run the workflow's scripts without Snakemake."""

import runpy

from porpoise.config.figures import diver_styles_of, inputs_of
from porpoise.drawing.page import render
from porpoise.files import netcdf
from porpoise.pipeline.job import Job
from project import ROOT


def script(name):
    return runpy.run_path(str(ROOT / "scripts" / f"{name}.py"))


def compute(name, config):
    result = netcdf.Result(name, inputs_of(name, config))
    script(f"compute/{name}")["compute"](Job(result.inputs), result)
    return result


def draw(name, result, config):
    return render(script(f"plot/{name}")["draw"], result, diver_styles_of(name, config))
