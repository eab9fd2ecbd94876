"""From a study and a line to a geological section."""

import io
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.errors import InputError, Problem
from microzone.ground.stratigraphy.strata import BedLayering
from microzone.inputs.coordinates import reproject, with_crs
from microzone.inputs.files import split_sheet_or_layer
from microzone.inputs.vector import is_vector, read_vector
from microzone.language import in_language
from microzone.outputs.figures.section import GeologicalSection, SectionBoreholes, draw_section
from microzone.study import Study
from microzone.territory.territory import Territory

_POSITIONS = 600
# Boreholes are shown from within this part of the line's length, and no two closer along it than the next.
_CORRIDOR = 1 / 25
_LEAST_SPACING = 1 / 60
_FORMATS = (".png", ".pdf", ".svg")
_DRAWN_FIELDS = (
    "period",
    "period_p16",
    "period_p84",
    "reaches_bedrock",
    "ground_supported",
    "water_depth",
    "bedrock_estimate_p16",
    "bedrock_estimate_p84",
)


def write_section(study: Study, points: list[str], depth: float | None, out: Path) -> None:
    """Draw the section along boreholes or positions, or along the line in a GIS file, down to `depth`."""
    if out.suffix.lower() not in _FORMATS:
        cause = "the kind of picture is not known"
        raise InputError(Problem(cause, "End it in .png, .pdf or .svg", str(out)))
    section = section_along(study, _line_through(points, study.territory))
    picture = io.BytesIO()
    with in_language(study.territory.project.language):
        draw_section(section, depth, picture, out.suffix.lower().removeprefix("."))
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_bytes(picture.getvalue())
    except OSError as error:
        cause = f"the section cannot be written ({error.strerror})"
        remedy = "Close it in other programs, or choose another --out"
        raise InputError(Problem(cause, remedy, str(out))) from None


def section_along(study: Study, line: shapely.LineString) -> GeologicalSection:
    """The ground along a line, which may run on beyond the study area to a borehole there."""
    territory = study.territory
    along = (np.arange(_POSITIONS) + 0.5) * line.length / _POSITIONS
    xy = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
    values, has_ground = study.analysis.evaluate_mapped(territory.ground, xy, _DRAWN_FIELDS)
    if not has_ground.any():
        remedy = f"Give easting,northing in {study.crs.name}, near the boreholes"
        raise InputError(Problem("the line crosses no ground that the model knows", remedy))
    fields = {}
    for name, where_ground in values.items():
        fields[name] = np.full(len(xy), np.nan)
        fields[name][has_ground] = where_ground
    columns, _ = territory.ground.columns_at(xy)
    return GeologicalSection(
        title=territory.project.name or "",
        vertices=shapely.get_coordinates(line),
        along=along,
        ground=_elevations(territory, xy),
        known=has_ground,
        columns=columns,
        by_unit=isinstance(territory.ground.model.soil.layering, BedLayering),
        fields=fields,
        boreholes=_boreholes_beside(line, territory),
    )


def _elevations(territory: Territory, xy: Floats) -> Floats | None:
    """None unless an elevation model covers the whole line."""
    if territory.evidence.elevation is None:
        return None
    elevations = territory.evidence.elevation(xy)
    return None if np.isnan(elevations).any() else elevations


def _boreholes_beside(line: shapely.LineString, territory: Territory) -> SectionBoreholes:
    """Of boreholes that would hide each other, only the one nearest to the line is shown."""
    points = shapely.points(territory.evidence.xy)
    offset = shapely.distance(line, points)
    along = shapely.line_locate_point(line, points)
    nearest_first = np.argsort(offset, kind="stable")
    shown: list[int] = []
    for log in nearest_first[offset[nearest_first] <= _CORRIDOR * line.length]:
        if (np.abs(along[shown] - along[log]) > _LEAST_SPACING * line.length).all():
            shown.append(log)
    columns = territory.evidence.logs.take(np.array(shown, int))
    names = territory.collars["borehole"].to_numpy()[shown]
    return SectionBoreholes(names, along[shown], offset[shown], columns)


def _line_through(points: list[str], territory: Territory) -> shapely.LineString:
    if len(points) == 1 and is_vector(split_sheet_or_layer(Path(points[0]))[0]):
        line = _read_line(Path(points[0]), territory)
    else:
        vertices = [_position_of(point, territory) for point in points]
        line = shapely.LineString(vertices if len(vertices) > 1 else None)
    if not line.length >= 1:
        remedy = "Give two or more boreholes or X,Y positions that are apart, or a GIS file with one line"
        raise InputError(Problem("the line has no length", remedy))
    return line


def _position_of(point: str, territory: Territory) -> tuple[float, float]:
    """The position of the borehole with this name, or else the one that is written as X,Y."""
    boreholes = np.flatnonzero(territory.collars["borehole"] == point)
    if len(boreholes):
        return tuple(territory.evidence.xy[boreholes[0]])
    try:
        x, y = map(float, point.split(","))
        # This also turns away "inf" and "nan", which read as numbers.
        is_position = np.hypot(x, y) < 1e9
    except ValueError:
        is_position = False
    if not is_position:
        remedy = "Give a borehole's name, or easting and northing such as 402500,4515000"
        raise InputError(Problem(f"{point} is neither a borehole nor a position", remedy))
    return x, y


def _read_line(path: Path, territory: Territory) -> shapely.LineString:
    features = read_vector(path)
    if isinstance(features, gpd.GeoDataFrame) and len(features) == 1 and features.geometry.notna().all():
        shapes = with_crs(features.geometry, territory.crs.to_wkt(), str(path), "geology")
        line = shapely.force_2d(reproject(shapes, territory.crs, str(path)).iloc[0])
        if line.geom_type == "MultiLineString":
            line = shapely.line_merge(line, directed=True)
        if line.geom_type == "LineString":
            return line
    raise InputError(Problem("the file does not hold just one line", "Save the line by itself", str(path)))
