"""The user's own lines and polygons of ground failure: faults, free faces, and ground to be studied."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from microzone.errors import InputError, Problem, refuse
from microzone.inputs.attributes import number_attribute, text_attribute
from microzone.inputs.coordinates import reproject, with_crs
from microzone.inputs.files import split_sheet_or_layer
from microzone.inputs.vector import read_polygons, read_vector
from microzone.notes import Notes

_MAGNITUDES = (4, 9.5)
_SETBACKS = (1, 5000)
_HEIGHTS = (0.1, 200)


def read_faults(path: Path, own_crs: str | None, crs: CRS, notes: Notes) -> gpd.GeoDataFrame:
    """Read faults into the working system `crs`, each with any `name`, `magnitude` and `setback` in m."""
    features = _read_lines(path, "fault lines", own_crs, crs, "hazard", notes)
    magnitude, problems = number_attribute(features, "magnitude", _MAGNITUDES, str(path))
    setback, more_problems = number_attribute(features, "setback", _SETBACKS, str(path))
    refuse([*problems, *more_problems])
    table = {"name": text_attribute(features, "name"), "magnitude": magnitude, "setback": setback}
    return gpd.GeoDataFrame(table, geometry=features.geometry)


def read_free_faces(path: Path, own_crs: str | None, crs: CRS, notes: Notes) -> tuple[np.ndarray, np.ndarray]:
    """Read the lines along the foot of banks into `crs`, and the height of each in m."""
    features = _read_lines(path, "lines along the banks", own_crs, crs, "ground_failure", notes)
    height, problems = number_attribute(features, "height", _HEIGHTS, str(path))
    for row in features.index[text_attribute(features, "height").isna()]:
        problems.append(
            Problem("the free face has no height", "Give it in m, in a field height", str(path), row)
        )
    refuse(problems)
    return features.geometry.to_numpy(), height.to_numpy()


def read_studies(path: Path, own_crs: str | None, crs: CRS, notes: Notes) -> gpd.GeoDataFrame:
    """Read polygons into `crs`, each with its `hazard` and `reason`. By default the file names the hazard."""
    features = read_polygons(path, None, notes)
    shapes = reproject(
        with_crs(features.geometry, own_crs, str(path), "ground_failure", notes), crs, str(path)
    )
    file, layer = split_sheet_or_layer(path)
    hazard = text_attribute(features, "hazard")
    if hazard.isna().any():
        notes.assume(
            "Polygons in {file} that name no hazard are taken as {hazard}.",
            file=file.name,
            hazard=layer or file.stem,
        )
    # Commas divide the hazards of a parcel.
    hazard = hazard.fillna(layer or file.stem).str.replace(",", ";")
    table = pd.DataFrame(
        {"hazard": hazard, "reason": text_attribute(features, "reason"), "source": file.name}
    )
    return gpd.GeoDataFrame(table, geometry=shapes)


def _read_lines(
    path: Path, what: str, own_crs: str | None, crs: CRS, section: str, notes: Notes
) -> gpd.GeoDataFrame:
    features = read_vector(path)
    if not isinstance(features, gpd.GeoDataFrame) or not (shapely.length(features.geometry) > 0).any():
        raise InputError(Problem("the file holds no lines", f"Give a layer of {what}", str(path)))
    features = features[features.geometry.notna() & ~features.geometry.is_empty]
    lines = with_crs(features.geometry.force_2d(), own_crs, str(path), section, notes)
    return features.set_geometry(reproject(lines, crs, str(path)))
