"""The zones that an engineer adopts: polygons, each with a reason and any values of their own."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS

from microzone.errors import InputError, Problem, refuse
from microzone.inputs.attributes import faulty_values, number_attribute, text_attribute
from microzone.inputs.coordinates import reproject, with_crs
from microzone.inputs.vector import read_polygons
from microzone.notes import Notes

# A gap or an overlap that is nowhere as wide as this, in m, comes of rounding or of reprojection.
TOLERANCE = 0.2


def read_adopted(
    path: Path,
    crs: CRS,
    numbers: Mapping[str, tuple[float, float]],
    classes: Mapping[str, Sequence[str]],
    notes: Notes,
) -> gpd.GeoDataFrame:
    """The polygons in `crs`, with `reason`, `zone_id`, and a column for each of `numbers` and `classes`.

    `numbers` gives the range of each attribute that may hold a number, and `classes` the labels of each that
    may hold a class, which is returned as its place. A value that is not given is NaN. The index is the row.
    """
    file = str(path)
    features = read_polygons(path, None, notes, usual_layer="zones")
    shapes = reproject(with_crs(features.geometry, crs.to_wkt(), file, "zones", notes), crs, file)
    reason = text_attribute(features, "reason")
    if reason.isna().all():
        remedy = "Add a text field named reason, and say in it why each zone is adopted as it is"
        raise InputError(Problem("the adopted zones have no reason", remedy, file))

    remedy = 'Say why it is adopted, even if only "as computed"'
    problems = [Problem("the zone has no reason", remedy, file, row) for row in reason.index[reason.isna()]]
    table = {"reason": reason, "zone_id": text_attribute(features, "zone_id")}
    for name, limits in numbers.items():
        table[name], faults = number_attribute(features, name, limits, file)
        problems += faults
    for name, labels in classes.items():
        texts = text_attribute(features, name)
        places = {_plain_label(label): place for place, label in enumerate(labels)}
        table[name] = texts.map(_plain_label, na_action="ignore").map(places).astype(float)
        is_faulty = texts.notna() & table[name].isna()
        problems += faulty_values(texts[is_faulty], name, f"one of {'; '.join(labels)}", file)
    refuse([*problems, *_overlaps(shapes, file)])
    return gpd.GeoDataFrame(table, geometry=shapes)


def wide_parts(shape: shapely.Geometry) -> np.ndarray:
    """The polygons of a gap or an overlap that are wider than the tolerance, the largest first."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    parts = parts[~shapely.is_empty(shapely.buffer(parts, -TOLERANCE / 2))]
    return parts[np.argsort(-shapely.area(parts))]


def extent_text(part: shapely.Geometry) -> str:
    """The size and the place of a gap or an overlap, for a message."""
    inside = part.representative_point()
    return f"{math.ceil(part.area):,} m² at x {inside.x:.0f}, y {inside.y:.0f}"


def _plain_label(label: str) -> str:
    """A class as it can be typed: with a hyphen, a decimal comma, or > for ≥."""
    label = re.sub(r"\s", "", label).replace(",", ".")
    return re.sub("≥|>=", ">", re.sub("[–—]", "-", label))


def _overlaps(shapes: gpd.GeoSeries, file: str) -> list[Problem]:
    problems = []
    for one, other in shapes.sindex.query(shapes, "intersects").T:
        if one < other:
            overlap = wide_parts(shapes.iloc[one].intersection(shapes.iloc[other]))
            if len(overlap):
                cause = f"the zone overlaps that of row {shapes.index[other]}, by {extent_text(overlap[0])}"
                remedy = "Move one border onto the other, with topological editing switched on"
                problems.append(Problem(cause, remedy, file, shapes.index[one]))
    return problems
