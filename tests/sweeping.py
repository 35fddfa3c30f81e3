"""Run a sweep's scripts without Snakemake."""

from crews import small_config
from porpoise.drawing.page import render
from porpoise.files import netcdf
from porpoise.pipeline.job import Job
from porpoise.sweeps.plan import SweepPlan
from scripts_in_process import script


def axis(start, stop, points, scale="linear"):
    return {"start": start, "stop": stop, "points": points, "scale": scale}


def sweep(folder, axes, **settings):
    """The path of the result, and a function that draws it."""
    config = small_config(sweeps={"test": {"diver": "D1", "horizon": 80, "axes": axes} | settings})
    plan, path = SweepPlan("test", config), folder / "test.nc"
    chunks = [folder / str(chunk.start) for chunk in plan.chunks]
    write_chunk = script("compute/sweep_chunk")["write_chunk"]
    for chunk, file in zip(plan.chunks, chunks, strict=True):
        write_chunk(Job(plan.inputs), chunk.start, chunk.stop, file)
    script("compute/sweep_join")["join"](
        netcdf.Result("test", plan.inputs), plan.units, chunks, path
    )

    def draw():
        plot = script("plot/sweep")
        return render(plot["draw"], netcdf.read(path, plot["shown"]), plan.diver_styles)

    return path, draw
