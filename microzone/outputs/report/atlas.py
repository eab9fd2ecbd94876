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

from microzone.field import Field
from microzone.language import translate
from microzone.notes import OF_LEVEL
from microzone.outputs.report.profiles import CURVE_PERIODS, CURVE_STEP, ReportProfiles, profile_data
from microzone.outputs.report.values import (
    attributes_of,
    checks_of,
    encode_column,
    remarks_of,
    site_tallies,
    spectra_of,
)
from microzone.outputs.studies import study_keys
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


def packed_atlas(results: Results, by_level: list[Themes], profiles: dict[str, list[ReportProfiles]]) -> str:
    """All the data of the interactive map, as JSON that is compressed and written in base64.

    The encoding also keeps users' text from ever being read as markup.
    """
    themes = by_level[0]
    layers = [name for name in (*_COVERING_LAYERS, *_LAYERS_ON_TOP) if len(results.layers.get(name, ()))]
    longer_side = 0
    grid = None
    if results.cells:
        layers = [name for name in layers if name != "polygons"]
        longer_side = _longer_side(results, by_level)
        grid = _grid_data(results, by_level, longer_side)
    maps = []
    for of_level in by_level:
        zones = of_level.of_layer("zones")
        mapped_themes = [zones, *of_level.main] if zones else of_level.main
        maps += [_map_data(of_level.results, theme, longer_side) for theme in mapped_themes]
    atlas = {
        "bounds": results.area.bounds,
        "curve": {"periods": CURVE_PERIODS.round(4).tolist(), "step": CURVE_STEP},
        "grid": grid,
        "maps": maps,
        "studies": _study_data(results),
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


def _study_data(results: Results) -> list[dict[str, Any]]:
    """Each polygon of the required studies, with its hazard's title and colour, and its reason."""
    studies = results.layers.get("required_studies")
    if studies is None:
        return []
    keys = {key.hazard: key for key in study_keys(studies)}
    rows = zip(studies["hazard"], studies["reason"], _geojson(studies.geometry.to_numpy()), strict=True)
    return [
        {"title": keys[hazard].title, "colour": keys[hazard].colour, "reason": reason, "shape": shape}
        for hazard, reason, shape in rows
    ]


def _map_count(by_level: list[Themes]) -> int:
    return sum(len(themes.main) for themes in by_level)


def _with_level(text: str, results: Results, theme: Theme) -> str:
    """The name of a map, with that of its level if it depends on one of several."""
    depends = theme.layer == "zones" or results.depends_on_level(theme.field.name)
    if len(results.levels) < 2 or not depends:
        return text
    return translate(OF_LEVEL, level=results.level_names[results.level_index], note=text)


def _longer_side(results: Results, by_level: list[Themes]) -> int:
    """The most cells along the grid's longer side that the page has room for."""
    shorter, longer = sorted(results.finest_values("period").shape)
    cells_per_map = _MOST_VALUES / _map_count(by_level)
    return min(int(math.sqrt(cells_per_map * longer / shorter)), longer)


def _grid_data(results: Results, by_level: list[Themes], longer_side: int) -> dict[str, Any]:
    """The main fields cell by cell, with their 16th and 84th percentiles if there is room."""
    period, extent = results.preview("period", longer_side)
    has_every_cell = np.isfinite(period).sum() == results.cells
    # With its two percentiles, a field takes three times the room.
    has_room_for_ranges = has_every_cell and 3 * period.size * _map_count(by_level) <= _MOST_VALUES
    columns = [
        _cell_column(themes, theme, longer_side, has_room_for_ranges)
        for themes in by_level
        for theme in themes.main
    ]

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


def _cell_column(themes: Themes, theme: Theme, longer_side: int, with_range: bool) -> dict[str, Any]:
    """One main field cell by cell."""
    results = themes.results
    field = theme.field
    values = results.preview(field.name, longer_side).values
    column = encode_column(field, values.ravel(), results.doubts_in_raster(field.name, values, longer_side))
    column["label"] = _with_level(column["label"], results, theme)
    percentiles = [f"{field.name}_p16", f"{field.name}_p84"]
    if with_range and all(name in themes.rasters for name in percentiles):
        ends = [results.preview(name, longer_side).values for name in percentiles]
        column["range"] = [encode_column(field, values.ravel()) for values in ends]
    return column


def _map_data(results: Results, theme: Theme, longer_side: int) -> dict[str, Any]:
    """One of the maps that the reader chooses between: a picture of a raster, or a layer's colours."""
    data = _legend_data(theme)
    data["layer"] = theme.layer
    name = translate(layer_named("zones").title) if theme.layer == "zones" else theme.label
    data["name"] = _with_level(name, results, theme)
    if results.level and (theme.layer == "zones" or results.depends_on_level(theme.field.name)):
        data["label"] += f". {results.level.title}"
    if theme.layer == CELLS:
        data["image"] = _raster_picture(results, theme, longer_side)
        if theme.field.missing != Field.missing:
            data["legend"].append(("transparent", translate(theme.field.missing)))
        data["markedAreas"] = {mark.pattern: _geojson([mark.area])[0] for mark in theme.marks}
        return data
    data |= _feature_colours(results, theme)
    if NO_DATA in data["colours"]:
        data["legend"].append((NO_DATA, translate("No data")))
    if theme.layer == "zones":
        data["markedRows"]["lines"] = np.flatnonzero(results.layers["zones"]["borehole_count"] == 0).tolist()
        if data["markedRows"]["lines"]:
            data["legend"].append(("lines", translate("No borehole in the zone")))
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
        "remarks": remarks_of(results, layer),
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
