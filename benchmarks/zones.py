"""What further hazard levels cost, and the zones of a long corridor: python -m benchmarks.zones"""

import shutil
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

import microzone as mz
from benchmarks.region import CORNER, LINEAR, SIDE, write_region
from benchmarks.timing import whole_run
from microzone.results.rasters import cells_with_values
from tests.support import ROOT

LEVELS = "".join(
    f'\n[[hazard.levels]]\nname = "{name}"\nreturn_period = {years}\nintensity = {degree}\n'
    for name, years, degree in (("A", 500, 8), ("B", 1000, 8.5), ("C", 5000, 9))
)


def levels(folder):
    shutil.copytree(ROOT / "data" / "demo", folder)
    demo = (folder / "project.toml").read_text("utf-8")
    for name, settings in (("one level", demo), ("three levels", demo + LEVELS)):
        (folder / "timed.toml").write_text(settings, "utf-8")
        print(f"The demo at {name}: {whole_run(folder / 'timed.toml', folder / name)}", flush=True)


def corridor(folder):
    """It is 40 m wide, and runs for 28 km across a grid of 4,000 by 4,000 cells."""
    folder.mkdir()
    write_region(folder)
    outline = shapely.LineString([CORNER, CORNER + SIDE]).buffer(20)
    gpd.GeoSeries([outline], crs=32638).to_file(folder / "corridor.gpkg")
    project = f'crs = 32638\nboreholes.path = "layers.csv"\nhazard.intensity = 8\n{LINEAR}\n'
    (folder / "corridor.toml").write_text(
        project + 'grid = { cell_size = 5, area = "corridor.gpkg" }', "utf-8"
    )
    run = whole_run(folder / "corridor.toml", folder / "out")
    results = mz.open_results(folder / "out")
    grid = mz.open_project(folder / "corridor.toml").territory.grid
    xy = grid.centres_of(cells_with_values(results.raster_path("intensity")))
    zones = results.layer("zones")
    share = np.mean(shapely.intersects_xy(zones.union_all(), xy))
    print(f"A corridor, with {share:.2%} of its cells in {len(zones)} zones: {run}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        levels(Path(scratch) / "demo")
        corridor(Path(scratch) / "corridor")
