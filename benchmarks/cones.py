"""The map of liquefaction against Oakland's cones, and a terrain model of 1 m: python -m benchmarks.cones"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from affine import Affine
from rasterio.windows import Window

import microzone as mz
from benchmarks.ground import CITIES, SHARED
from benchmarks.timing import whole_run
from microzone.features.boreholes import evaluate_logs
from microzone.products.assembly import assemble_analysis

CASES = SHARED.parent / "cases" / "maps"
INDEX = "liquefaction_index"


def cones_and_cells(study):
    """The index of each cone, and that of the cell that it stands in."""
    territory = study.territory
    names = territory.collars["borehole"]
    cones = np.flatnonzero(names.str.startswith("ALC"))
    centres = territory.grid.nearest_centres(territory.evidence.xy[cones])
    values, has_ground = study.analysis.evaluate_mapped(territory.ground, centres, [INDEX])
    table = pd.DataFrame({"log": cones, "cone": evaluate_logs(territory, study.analysis)[INDEX][cones]})
    table.loc[has_ground, "cell"] = values[INDEX]
    return table.set_axis(names.iloc[cones])


def left_out(study, log):
    """The index that the map gives at a cone that it was not given."""
    territory = study.territory
    others = replace(territory, evidence=territory.evidence.without([log]), fits=territory.ground.model.fits)
    analysis = assemble_analysis(others, study.codes, study.analysis.method, study.levels)
    return analysis.evaluate_everywhere(others.ground, territory.evidence.xy[[log]], [INDEX])[INDEX][0]


def score(name):
    study = mz.open_project(CASES / f"{name}.toml")
    cones = cones_and_cells(study)
    cones["left out"] = [left_out(study, log) for log in cones["log"]]
    cones["mean of others"] = (cones["cone"].sum() - cones["cone"]) / (len(cones) - 1)
    print(name, cones.drop(columns="log").round(1), sep="\n")
    for column in ("cell", "left out", "mean of others"):
        error = (cones[column] - cones["cone"]).dropna()
        missed = ((cones["cone"] > 5) & (cones[column] <= 2)).sum()
        print(
            f"{column}: {len(error)} cones, rms {np.sqrt((error**2).mean()):.1f}, {missed} high ones missed"
        )


def fine_terrain(folder):
    """Synthetic hills in pixels of 1 m, over the whole of Oakland."""
    project = CITIES["oakland"].format((SHARED / "oakland").as_posix())
    project += "\n[grid]\ncell_size = 100\n[hazard]\npga = 0.3\n[uncertainty]\nrealisations = 0\n"
    (folder / "project.toml").write_text(project, "utf-8")
    study = mz.open_project(folder / "project.toml")
    west, south, east, north = np.round(study.area.buffer(400).bounds).astype(int)
    place = {"crs": study.crs, "transform": Affine(1, 0, west, 0, -1, north), "tiled": True, "BIGTIFF": "YES"}
    shape = (int(east - west), int(north - south))
    with rasterio.open(folder / "dem.tif", "w", "GTiff", *shape, 1, dtype="float32", **place) as raster:
        across = np.sin(np.arange(shape[0], dtype="float32") / 400)
        for top in range(0, shape[1], 256):
            down = np.sin(np.arange(top, min(top + 256, shape[1]), dtype="float32") / 700)
            raster.write(100 + 90 * down[:, None] * across, 1, window=Window(0, top, shape[0], len(down)))
    (folder / "project.toml").write_text(project + '[terrain]\npath = "dem.tif"\n', "utf-8")
    print(f"{shape[0]:,} by {shape[1]:,} pixels: {whole_run(folder / 'project.toml', folder / 'out')}")


if __name__ == "__main__":
    score("all-cones-linear")
    score("all-cones")
    with tempfile.TemporaryDirectory() as scratch:
        results = mz.open_project(CASES / "one-cone.toml").compute(Path(scratch) / "one")
        print(f"One cone assesses {np.isfinite(results.preview(INDEX).values).sum() * 0.04:.2f} km²")
        fine_terrain(Path(scratch))
