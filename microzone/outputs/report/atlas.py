"""The data of the interactive map. Every value is rounded and worded here, and the page looks it up.

The keys of the dictionaries are read by map.js and details.js.
"""

import base64
import gzip
import io
import json
import math
from typing import Any

import geopandas as gpd
import matplotlib as mpl
import numpy as np
import pandas as pd
import shapely

from microzone.language import translate
from microzone.outputs.report.profiles import CURVE_PERIODS, CURVE_STEP, ReportProfiles, profile_data
from microzone.outputs.report.values import (
    attributes_of,
    cell_remarks,
    checks_of,
    encode_column,
    site_tallies,
    spectra_of,
)
from microzone.outputs.themes import CELLS, NO_DATA, Theme, Themes, marked_values
from microzone.results.layers import layer_named, numbers_of
from microzone.results.results import Results

# Rasters are thinned to this many values in all, which pack into about 3 MB.
_MOST_VALUES = 4_000_000
# These layers cover the ground, and are shown one at a time like the rasters.
_COVERING_LAYERS = ("zones", "polygons")
_LAYERS_ON_TOP = ("drains", "sites", "measurements", "boreholes")
# The outlines of a covering layer are simplified to one part in this many of its extent.
_OUTLINE_RESOLUTION = 10_000


def packed_atlas(results: Results, themes: Themes, profiles: dict[str, list[ReportProfiles]]) -> str:
    """All the data of the interactive map, as JSON that is compressed and written in base64.

    The encoding also keeps users' text from ever being read as markup.
    """
    layers = [name for name in (*_COVERING_LAYERS, *_LAYERS_ON_TOP) if len(results.layers.get(name, ()))]
    longer_side = 0
    grid = None
    if results.cells:
        layers = [name for name in layers if name != "polygons"]
        longer_side = _longer_side(results, themes)
        grid = _grid_data(results, themes, longer_side)
    zones = themes.of_layer("zones")
    mapped_themes = [zones, *themes.main] if zones else themes.main
    atlas = {
        "bounds": results.area.bounds,
        "curve": {"periods": CURVE_PERIODS.round(4).tolist(), "step": CURVE_STEP},
        "grid": grid,
        "maps": [_map_data(results, theme, longer_side) for theme in mapped_themes],
        "layers": [
            _layer_data(results, name, themes.of_layer(name), profiles.get(name, [])) for name in layers
        ],
    }
    text = json.dumps(atlas, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    compressed = gzip.compress(text.encode(), compresslevel=5, mtime=0)
    return base64.b64encode(compressed).decode()


def data_address(png: bytes) -> str:
    """A PNG picture as an address that holds the picture itself."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _longer_side(results: Results, themes: Themes) -> int:
    """The most cells along the grid's longer side that the page has room for."""
    shorter, longer = sorted(results.finest_values("period").shape)
    cells_per_map = _MOST_VALUES / len(themes.main)
    return min(int(math.sqrt(cells_per_map * longer / shorter)), longer)


def _grid_data(results: Results, themes: Themes, longer_side: int) -> dict[str, Any]:
    """The main fields cell by cell, with their 16th and 84th percentiles if there is room."""
    period, extent = results.preview("period", longer_side)
    has_every_cell = np.isfinite(period).sum() == results.cells
    # With its two percentiles, a field takes three times the room.
    has_room_for_ranges = has_every_cell and 3 * period.size * len(themes.main) <= _MOST_VALUES

    def read(name: str) -> np.ndarray:
        values, _ = results.preview(name, longer_side)
        return values.ravel()

    columns = []
    for theme in themes.main:
        field = theme.field
        values = results.preview(field.name, longer_side).values
        doubts = results.doubts_in_raster(field.name, values, longer_side)
        column = encode_column(field, values.ravel(), doubts)
        percentiles = [f"{field.name}_p16", f"{field.name}_p84"]
        if has_room_for_ranges and all(name in themes.rasters for name in percentiles):
            column["range"] = [encode_column(field, read(name)) for name in percentiles]
        columns.append(column)

    west, east, south, north = extent
    height, width = period.shape
    remark = ""
    if not has_every_cell:
        size = (east - west) / width
        remark = translate(
            "Thinned to cells of {size:.0f} m for this page. The rasters hold every cell.", size=size
        )
    return {
        "bounds": (west, south, east, north),
        "width": width,
        "height": height,
        "fields": columns,
        "remark": remark,
    }


def _map_data(results: Results, theme: Theme, longer_side: int) -> dict[str, Any]:
    """One of the maps that the reader chooses between: a picture of a raster, or a layer's colours."""
    data = _legend_data(theme)
    data["layer"] = theme.layer
    if theme.layer == CELLS:
        data["name"] = theme.label
        data["image"] = _raster_picture(results, theme, longer_side)
        data["markedAreas"] = {mark.pattern: _geojson([mark.area])[0] for mark in theme.marks}
        return data
    data |= _feature_colours(results, theme)
    if NO_DATA in data["colours"]:
        data["legend"].append((NO_DATA, translate("No data")))
    data["name"] = translate(layer_named("zones").title) if theme.layer == "zones" else theme.label
    return data


def _raster_picture(results: Results, theme: Theme, longer_side: int) -> str:
    """The address of a picture with a pixel for each cell, which is transparent where there is no data."""
    values, _ = results.preview(theme.field.name, longer_side)
    palette = np.round(255 * mpl.colors.to_rgba_array([*theme.legend.colours, "none"])).astype(np.uint8)
    picture = io.BytesIO()
    mpl.image.imsave(picture, palette[theme.legend.classify(values)], format="png")
    return data_address(picture.getvalue())


def _layer_data(
    results: Results, name: str, theme: Theme | None, profiles: list[ReportProfiles]
) -> dict[str, Any]:
    """A layer's shapes, and everything that a click on one of them shows."""
    layer = layer_named(name)
    table = results.layers[name]
    is_covering = name in _COVERING_LAYERS
    shapes = _simplified_shapes(table) if is_covering else table.geometry.to_numpy()
    data = {
        "name": name,
        "title": translate(layer.title),
        "isCover": is_covering,
        "keys": table[layer.key].astype(str).tolist(),
        "shapes": _geojson(shapes),
        "attributes": attributes_of(results, layer),
        "profiles": profile_data(profiles, len(table)),
        "checks": checks_of(results, layer),
        "spectra": spectra_of(results, layer),
        "remarks": cell_remarks(results, layer),
        "tallies": site_tallies(results, layer),
    }
    if name == "boreholes":
        return data | _borehole_colours(table)
    if theme and not is_covering:
        return data | _legend_data(theme) | _feature_colours(results, theme)
    return data | {"legend": []}


def _legend_data(theme: Theme) -> dict[str, Any]:
    """A theme's label, and the colour and label of each class, the highest first."""
    keys = list(zip(theme.legend.colours, theme.legend.labels, strict=True))
    keys.reverse()
    keys += [(mark.pattern, mark.text) for mark in theme.marks]
    return {"label": theme.label, "legend": keys}


def _borehole_colours(boreholes: pd.DataFrame) -> dict[str, list]:
    """The legend of the boreholes and the colour of each: dark if it reaches bedrock, and white if not."""
    dark = "#262626"
    white = "#ffffff"
    colours = [dark if reaches else white for reaches in boreholes["reaches_bedrock"]]
    labels = {dark: translate("Borehole"), white: translate("Borehole short of bedrock")}
    legend = [(colour, label) for colour, label in labels.items() if colour in colours]
    return {"legend": legend, "colours": colours}


def _feature_colours(results: Results, theme: Theme) -> dict[str, Any]:
    """The colour of each feature of a theme's layer, and the rows of those that each pattern covers."""
    table = results.layers[theme.layer]
    classes = theme.legend.classify(numbers_of(theme.field, table))
    palette = np.array([*theme.legend.colours, NO_DATA])
    marked = marked_values(results.doubts_in_table(theme.field, table))
    rows = {pattern: np.flatnonzero(chosen).tolist() for pattern, chosen in marked.items()}
    return {"colours": palette[classes].tolist(), "markedRows": rows}


def _simplified_shapes(table: gpd.GeoDataFrame) -> np.ndarray:
    west, south, east, north = table.total_bounds
    tolerance = max(east - west, north - south) / _OUTLINE_RESOLUTION
    return table.geometry.simplify(tolerance).to_numpy()


def _geojson(shapes: np.ndarray | list) -> list[dict | None]:
    """Each shape as GeoJSON, with its coordinates rounded to a decimetre."""
    texts = shapely.to_geojson(shapely.transform(shapes, lambda xy: xy.round(1)))
    return [json.loads(text) if text else None for text in texts]
