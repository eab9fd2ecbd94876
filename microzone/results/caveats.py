"""The caveats that are stored with the results: areas to hatch, and a sentence on each doubtful intensity."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio.features
import shapely
from affine import Affine

from microzone.arrays import Flags
from microzone.fields import field_named
from microzone.fields.caveats import ESTIMATED_BEDROCK
from microzone.results.layers import fields_of
from microzone.results.results import Results

# The layer `caveats` has had these rows, in this order, since the first release. Other flags follow them.
_FIRST_ROWS = ("reaches_bedrock", "vs30_logged", "water_known", "response_valid", "liquefaction_complete")
# One more row, named after this raster, has the area where the depth of bedrock is estimated from evidence.
ESTIMATED_ROW = "period_basis"
# The attribute that gives a feature's intensity is the first of these that its layer has.
_INTENSITIES = ("intensity_worst", "intensity_increment_worst", "intensity", "intensity_increment")


def caveat_layer(results: Results) -> gpd.GeoDataFrame:
    """The layer `caveats`: a feature for each flag raster that raises a doubt somewhere."""
    rows = []
    areas = []
    for of_level in results.at_each_level:
        first_flags = [flag for flag in _FIRST_ROWS if flag in of_level.doubt_flags]
        for flag in dict.fromkeys([*first_flags, *of_level.doubt_flags]):
            if of_level is not results and not of_level.depends_on_level(flag):
                continue
            area = area_where_false(of_level, [flag])
            doubt = field_named(flag).doubt
            if doubt and not area.is_empty:
                rows.append((of_level.stored_name(flag), doubt.reason))
                areas.append(area)
    if "ground_supported" in results.doubt_flags:
        area = area_of_estimated_bedrock(results)
        if not area.is_empty:
            rows.append((ESTIMATED_ROW, ESTIMATED_BEDROCK.reason))
            areas.append(area)
    return gpd.GeoDataFrame(pd.DataFrame(rows, columns=["flag", "reason"]), geometry=areas, crs=results.crs)


def area_where_false(results: Results, flags: Sequence[str]) -> shapely.MultiPolygon:
    """The cells in which any of the flag rasters is false."""
    first = results.preview(flags[0])
    is_false = first.values == 0
    for flag in flags[1:]:
        is_false |= results.preview(flag).values == 0
    return _outline_of(is_false, first.transform)


def area_of_estimated_bedrock(results: Results) -> shapely.MultiPolygon:
    """The cells in which bedrock is not reached, but its depth has evidence."""
    reaches_bedrock = results.preview("reaches_bedrock")
    has_evidence = results.preview("ground_supported").values == 1
    return _outline_of((reaches_bedrock.values == 0) & has_evidence, reaches_bedrock.transform)


def _outline_of(cells: Flags, transform: Affine) -> shapely.MultiPolygon:
    outlines = rasterio.features.shapes(cells.astype(np.uint8), mask=cells, transform=transform)
    return shapely.MultiPolygon([shapely.geometry.shape(outline) for outline, _ in outlines])


def with_intensity_caveats(results: Results) -> Results:
    """The results with `intensity_caveat` in every layer that gives an intensity or an increment."""
    layers = {}
    for layer, table in results.layers.items():
        ours = fields_of(layer, table)
        names = [name for name in _INTENSITIES if name in ours]
        # That table lacks the flags of the ground, so its caveats would be incomplete.
        if names and layer != "borehole_levels":
            doubts = results.doubts_in_table(ours[names[0]], table)
            layers[layer] = table.assign(intensity_caveat=doubts.texts)
    if "zone_levels" in layers:
        # Each level's intensity rests on flags of its own.
        field = field_named("intensity", "zones")
        texts = [one.doubts_in_table(field, one.layers["zones"]).texts for one in results.at_each_level]
        layers["zone_levels"]["intensity_caveat"] = np.concatenate(texts)
    return results.with_layers(layers)
