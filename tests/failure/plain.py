"""A synthetic plain of 4 by 1 km with no geological map, whose logs are given as rows of text."""

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from affine import Affine

import microzone as mz
from tests.support import write_files
from tests.town import EAST, NORTH, at

HEADER = "thickness,vs,density,soil,spt_n,phi,cohesion,sand_grade,collapse_strain,collapse_pressure,modulus"
LOOSE = ["8,150,1900,sand,5,30,0,4", "14,300,2000,clay,,20,40"]
DENSE = ["8,300,1900,sand,45,36,0,4", "14,300,2000,clay,,20,40"]
REFRACTION = ["22,280,1900"]


def open_plain(folder, logs, water=1, **changes):
    """The study of logs by their metres east. Each ends on rock, unless its last row is `None`."""
    lines = [f"borehole,x,y,water_depth,{HEADER}"]
    for east, rows in logs.items():
        rows = rows[:-1] if rows[-1] is None else [*rows, ",1000,2200,rock"]
        padded = [row + "," * (HEADER.count(",") - row.count(",")) for row in rows]
        lines += [f"B{east},{EAST + east},{NORTH + 550},{water},{row}" for row in padded]
    write_shapes(folder / "area.gpkg", [shapely.box(*at(0, 0), *at(4000, 1000))])
    project = """crs = 32638
boreholes.path = "layers.csv"
grid = { cell_size = 100, area = "area.gpkg" }
hazard = { pga = 0.2, magnitude = 7 }
uncertainty = { realisations = 0, max_distance = 5000 }
"""
    path = write_files(folder, {"project.toml": project, "layers.csv": "\n".join(lines)})
    return mz.open_project(path, changes=changes)


def write_shapes(path, shapes, **attributes):
    gpd.GeoDataFrame(attributes, geometry=shapes, crs=32638).to_file(path)
    return path.name


def write_surface(path, height, pixel=10):
    """A raster of a function of the metres east and north, with a margin around the plain."""
    east, north = np.meshgrid(
        np.arange(-500, 4500, pixel) + pixel / 2, np.arange(1500, -500, -pixel) - pixel / 2
    )
    place = {"crs": "EPSG:32638", "transform": Affine(pixel, 0, EAST - 500, 0, -pixel, NORTH + 1500)}
    with rasterio.open(
        path, "w", "GTiff", *east.shape[::-1], 1, dtype="float32", nodata=-9999, **place
    ) as raster:
        raster.write(np.nan_to_num(height(east, north) + 0 * east, nan=-9999).astype("float32"), 1)
    return path.name


def along(study, easts, fields):
    return study.evaluate([at(east, 550) for east in easts], fields)
