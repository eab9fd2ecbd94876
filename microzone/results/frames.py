"""Positions and names as they are given in Python, and the table of values that answers them."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from microzone.arrays import Floats
from microzone.errors import InputError, Problem
from microzone.field import Field
from microzone.fields import stored_field
from microzone.fields.caveats import Doubts


def checked_positions(xy: Any, crs: CRS) -> Floats:
    """Eastings and northings in `crs`, with shape (positions, 2), from pairs, a table or points."""
    remedy = f"Give pairs of easting and northing in {crs.name}, or a GeoSeries of points"
    if isinstance(xy, gpd.GeoSeries | gpd.GeoDataFrame):
        if not (xy.geom_type == "Point").all():
            raise InputError(Problem("not every position is a point", remedy))
        points = xy.geometry if xy.crs is None or xy.crs == crs else xy.geometry.to_crs(crs)
        xy = np.column_stack((points.x, points.y))
    elif isinstance(xy, pd.DataFrame) and {"x", "y"} <= set(xy.columns):
        xy = xy[["x", "y"]]
    elif isinstance(xy, shapely.Point):
        xy = (xy.x, xy.y)
    try:
        positions = np.array(xy, float, ndmin=2)
    except (TypeError, ValueError):
        raise InputError(Problem("the positions are not numbers", remedy)) from None
    if positions.size == 0:
        return np.empty((0, 2))
    if positions.ndim != 2 or positions.shape[1] != 2:
        raise InputError(Problem(f"the positions have the shape {positions.shape}", remedy))
    return positions


def checked_names(asked: str | Iterable[str] | None, known: Sequence[str], kind: str) -> list[str]:
    """The names that are asked for, or all that are known. `kind` says what they name, for the message."""
    if asked is None:
        return list(known)
    names = [asked] if isinstance(asked, str) else list(dict.fromkeys(asked))
    for name in names:
        if name not in known:
            remedy = f"Use one of {', '.join(known)}"
            nearest = difflib.get_close_matches(str(name), known, n=1, cutoff=0.8)
            if nearest:
                remedy = f"Did you mean {nearest[0]}? {remedy}"
            raise InputError(Problem(f"there is no {kind} {name}", remedy))
    return names


def frame_of(
    values: Mapping[str, Floats],
    names: Sequence[str],
    flags: Mapping[str, Sequence[str]],
    xy: Any,
    field_of: Callable[[str], Field] = stored_field,
) -> pd.DataFrame:
    """A column for each of `names`, followed by its caveats if `flags` gives it any flags.

    `values` has those fields and flags as a raster would hold them. If the positions `xy` were given as a
    table, its index is kept, so that the result can be joined to it.
    """
    columns = {}
    for name in names:
        field = field_of(name)
        columns[name] = as_attribute(field, values[name])
        if flags.get(name):
            false_flags = {flag: values[flag] == 0 for flag in flags[name]}
            texts = Doubts(field, np.isfinite(values[name]), false_flags).texts
            columns[f"{name}_caveat"] = pd.Series(texts, dtype=object)
    frame = pd.DataFrame(columns)
    if isinstance(xy, pd.DataFrame | gpd.GeoSeries):
        frame.index = xy.index
    return frame


def as_attribute(field: Field, values: Floats) -> Any:
    """Raster values as a table holds them: flags as true or false, and classes by name."""
    if field.kind == "flag":
        return pd.array(values, "Float64").astype("boolean")
    if field.classes:
        return pd.Series(values).map(dict(enumerate(field.classes))).array
    return values
