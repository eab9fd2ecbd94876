"""Reading GIS layers of points, lines and polygons."""

import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import CRSError

from microzone.errors import InputError, Problem, refuse
from microzone.inputs.files import existing, split_sheet_or_layer
from microzone.inputs.text import guess_code_page
from microzone.notes import Notes, listing

_VECTOR_SUFFIXES = {
    *(".shp", ".dbf", ".gpkg", ".sqlite", ".gdb", ".geojson", ".geojsonl", ".json", ".topojson", ".fgb"),
    *(".kml", ".kmz", ".gml", ".gpx", ".tab", ".mif", ".dxf", ".dgn", ".sxf", ".parquet", ".zip"),
}
_DAMAGED = (DataSourceError, DataLayerError, IndexError, UnicodeError, shapely.errors.ShapelyError, CRSError)
# These bytes of a dBASE file's header give its length, and name the code page of the records.
_DBF_HEADER_LENGTH = slice(8, 10)
_DBF_CODE_PAGE = slice(29, 30)
# Zero names no code page, and "W" means only that of the computer that wrote the file.
_DBF_NO_CODE_PAGE = (b"\0", b"W")
# A closed line round a triangle has this many points, for it ends where it starts.
_FEWEST_RING_POINTS = 4


def is_vector(path: Path) -> bool:
    """Tell whether a table is to be read as a GIS layer. Polygons are tried as one whatever their name."""
    return path.suffix.lower() in _VECTOR_SUFFIXES


def read_vector(path: Path, layer: str | None = None, usual_layer: str | None = None) -> gpd.GeoDataFrame:
    """Read any layer that GDAL can, indexed by feature number from 1. `path` may end with #layer.

    If no layer is chosen and the file has the `usual_layer`, that one is read.
    """
    file, part = split_sheet_or_layer(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            layer = _choose_layer(existing(file), layer or part, usual_layer)
            encoding = _undeclared_encoding(file)
            features = gpd.read_file(file, layer=layer, encoding=encoding, on_invalid="fix")
    except _DAMAGED:
        remedy = "Save it as a GeoPackage; a shapefile needs its .shx and .dbf files beside it"
        raise InputError(Problem("not a readable GIS layer", remedy, str(file))) from None
    return features.set_axis(pd.RangeIndex(1, len(features) + 1))


def read_polygons(
    path: Path, layer: str | None, notes: Notes, usual_layer: str | None = None
) -> gpd.GeoDataFrame:
    """Read a layer of polygons, and make each of them flat and valid."""
    features = read_vector(path, layer, usual_layer)
    if not isinstance(features, gpd.GeoDataFrame) or features.empty:
        raise InputError(Problem("the file holds no polygons", "Give a polygon layer", str(path)))
    shapes = shapely.force_2d(np.asarray(features.geometry))
    # Drawings hold outlines as closed lines.
    is_outline = shapely.is_closed(shapes) & (shapely.get_num_points(shapes) >= _FEWEST_RING_POINTS)
    for index in np.flatnonzero(is_outline):
        shapes[index] = shapely.Polygon(shapes[index].coords)
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise InputError(Problem("a coordinate is not a number", "Export the layer again", str(path)))

    is_invalid = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    shapes[is_invalid] = repaired(shapes[is_invalid])
    is_collection = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    for index in np.flatnonzero(is_collection):
        shapes[index] = shapely.union_all([part for part in shapes[index].geoms if part.area])
    has_area = shapely.area(shapes) > 0
    refuse(
        Problem("the feature is not a polygon", "Delete it or draw it as one", str(path), row)
        for row in features.index[~has_area]
    )
    if is_invalid.any():
        rows = listing(features.index[is_invalid])
        notes.warn("Invalid polygons in {file} were repaired: rows {rows}.", file=path.name, rows=rows)
    return features.set_geometry(gpd.GeoSeries(shapes, index=features.index, crs=features.crs))


def repaired(shapes: np.ndarray) -> np.ndarray:
    """Make polygons valid, and drop the parts of them that have collapsed to lines or points."""
    return shapely.make_valid(shapes, method="structure", keep_collapsed=False)


def _choose_layer(file: Path, chosen: str | None, usual: str | None) -> str:
    """Return the chosen layer if the file has it, or else the file's only layer with shapes."""
    layers = pyogrio.list_layers(file)
    names = [name for name, _ in layers]
    candidates = [name for name, geometry_type in layers if geometry_type] or names
    if chosen is None and usual and usual in names:
        return usual
    if chosen is not None and chosen in names:
        return chosen
    if chosen is None and len(candidates) <= 1:
        return candidates[0]
    cause = f"the file holds the layers {listing(candidates)}"
    raise InputError(Problem(cause, f'Choose one, such as "{file.name}#{candidates[0]}"', str(file)))


def _undeclared_encoding(path: Path) -> str | None:
    """Guess the encoding of a shapefile that states none, which GDAL would take for Latin-1."""
    table = path.with_suffix(".dbf")
    if path.suffix not in (".shp", ".dbf") or path.with_suffix(".cpg").exists() or not table.is_file():
        return None
    raw = table.read_bytes()
    if raw[_DBF_CODE_PAGE] not in _DBF_NO_CODE_PAGE:
        return None
    header_length = int.from_bytes(raw[_DBF_HEADER_LENGTH], "little")
    records = raw[header_length:]
    try:
        records.decode("utf-8")
    except UnicodeDecodeError:
        return guess_code_page(records)
    return "utf-8"
