"""Attributes of the boreholes and the geological polygons, and of their amplification curves."""

from enum import StrEnum

from microzone.field import Field


class CellCause(StrEnum):
    """The values of `cell_cause`. The first four hold at the borehole itself, and the rest at the centre."""

    MAPPED_UNIT = "mapped unit"
    BEDROCK_RASTER = "bedrock raster"
    COINCIDENT_LOG = "coincident log"
    SMOOTHING = "smoothing"
    OTHER_UNIT = "other unit"
    NEARER_LOG = "nearer log"
    BEDROCK_DEPTH = "bedrock depth"
    OTHER_SOIL = "other soil"


CATALOGUE = (
    Field("borehole", "Borehole", "", "The borehole's name", kind="text"),
    Field("cell_period", "Period of its cell", "s", "Of the raster cell that the borehole stands in"),
    Field("cell_distance", "Distance to its cell's centre", "m", "From the borehole"),
    Field("cell_bedrock", "Depth to bedrock in its cell", "m", "The best estimate at the cell's centre"),
    Field(
        "cell_cause",
        "Why its cell differs",
        "",
        "The main cause, where period and cell_period differ by over 20%",
        kind="text",
        classes=tuple(cause.value for cause in CellCause),
    ),
    Field("cell_other", "Unit or borehole concerned", "", "The one that cell_cause refers to", kind="text"),
    Field("polygon", "Polygon", "", "The feature's number in the geological map", layer="polygons"),
    Field("unit", "Geological unit", "", "The mapped unit", kind="text"),
    Field(
        "basis",
        "Basis",
        "",
        "The evidence that stands for the polygon",
        kind="text",
        classes=("own boreholes", "unit boreholes", "typical column", "rock outcrop", "no data"),
        layer="polygons",
    ),
    Field("borehole_count", "Boreholes", "", "How many boreholes stand for the polygon", layer="polygons"),
    Field(
        "values_from",
        "Values from",
        "",
        "Whether the polygon's values are those of its logs, of its cells, or some of each",
        kind="text",
        classes=("logs", "logs and cells", "cells"),
        layer="polygons",
    ),
    Field(
        "fields_from_cells",
        "Fields from cells",
        "",
        "Where the values are from logs and cells, the main fields that the cells decided",
        kind="text",
        layer="polygons",
    ),
    Field("curve", "Curve", "", "The key to the amplification curve in the table curves", layer="polygons"),
    Field("curve", "Curve", "", "The key that features give", layer="curves"),
    Field("period", "Period", "s", "The period of the wave", layer="curves"),
    Field("mean", "Mean amplification", "", "Linear, surface over rock outcrop", layer="curves"),
    Field("minimum", "Least amplification", "", "Among the columns", layer="curves"),
    Field("maximum", "Greatest amplification", "", "Among the columns", layer="curves"),
)
