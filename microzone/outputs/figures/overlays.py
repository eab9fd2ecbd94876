"""What lies on top of a map sheet's colours: boundaries, studies, boreholes and the names of zones."""

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.colors import to_rgba
from matplotlib.patheffects import withStroke

from microzone.language import decimals, translate
from microzone.outputs.figures.cartography import LegendKey, MapSheet
from microzone.outputs.figures.painting import draw_polygons
from microzone.outputs.figures.style import INK, UNDRILLED_STYLE
from microzone.outputs.legend import class_in_words
from microzone.outputs.studies import study_keys
from microzone.project.zones import class_labels
from microzone.results.layers import MOST_NAMED_BOREHOLES
from microzone.results.results import Results

_BOUNDARY_GREY = "#4d4d4d"
_STUDY_OPACITY = 0.3
_MOST_LABELLED_ZONES = 100
# So many letters of a zone's name fit on the map, and in the key.
_LONGEST_ZONE_NAME = 16
_LONGEST_SAMPLE = 6
# A zone's label has a second line only if a circle of this radius, in mm on the page, fits in the zone.
_TWO_LINE_RADIUS = 2.5
# A borehole's name takes up this room, in mm on the page.
_NAME_GAP = 1.2
_NAME_LETTER_WIDTH = 1.2
_NAME_HALF_HEIGHT = 1.1


def draw_geological_boundaries(sheet: MapSheet, results: Results) -> LegendKey:
    """Outline the polygons of the geological map, and return their key."""
    polygons = results.layers["polygons"].geometry.to_numpy()
    draw_polygons(sheet.map, polygons, fill=False, edgecolor=_BOUNDARY_GREY, linewidth=0.4, zorder=2.5)
    return LegendKey(translate("Geological boundary"), symbol={"color": _BOUNDARY_GREY, "linewidth": 0.4})


def draw_studies(sheet: MapSheet, results: Results, is_filled: bool) -> list[LegendKey]:
    """Outline the ground that requires each study, and return the keys. Outlines leave the zones readable."""
    studies = results.layers.get("required_studies")
    if studies is None:
        return []
    keys = []
    for key in study_keys(studies):
        outline = [studies.geometry[studies["hazard"] == key.hazard].union_all()]
        fill = to_rgba(key.colour, _STUDY_OPACITY if is_filled else 0)
        draw_polygons(sheet.map, outline, facecolor=fill, edgecolor=key.colour, linewidth=1.1, zorder=3)
        label = key.title if is_filled else translate("Study required: {hazard}", hazard=key.title)
        keys.append(LegendKey(label, swatch={"facecolor": fill, "edgecolor": key.colour, "linewidth": 1.1}))
    return keys


def draw_boreholes(sheet: MapSheet, results: Results) -> list[LegendKey]:
    """Mark the boreholes, hollow where they stop short of bedrock, and return their keys."""
    boreholes = _boreholes_in_frame(sheet, results)
    # The more boreholes there are, the smaller their dots, from 4 points across down to 1.
    size = float(np.clip(36 / np.sqrt(len(boreholes) + 1), 1, 4))
    kinds = (
        (True, INK, "white", translate("Borehole")),
        (False, "white", INK, translate("Borehole short of bedrock")),
    )
    keys = []
    for reaches_bedrock, face, edge, label in kinds:
        points = boreholes.geometry[boreholes["reaches_bedrock"] == reaches_bedrock]
        symbol: dict = {"linestyle": "", "marker": "o", "markerfacecolor": face, "markeredgecolor": edge}
        if len(points):
            sheet.map.plot(points.x, points.y, markersize=size, markeredgewidth=size / 7, zorder=4, **symbol)
            keys.append(LegendKey(label, symbol=symbol | {"markersize": 4, "markeredgewidth": 0.6}))
    label_boreholes(sheet, _boreholes_to_label(sheet, results))
    return keys


def label_boreholes(sheet: MapSheet, boreholes: gpd.GeoDataFrame) -> None:
    """Write each borehole's name to the right of it.

    A name is left out if it would cover a borehole or another name, or leave the frame.
    """
    frame_east = sheet.bounds[2]
    half_height = _NAME_HALF_HEIGHT * sheet.metres_per_mm
    halo = [withStroke(linewidth=1.2, foreground="white")]
    occupied = list(boreholes.geometry)
    for name, point in zip(boreholes["borehole"], boreholes.geometry, strict=True):
        west = point.x + _NAME_GAP * sheet.metres_per_mm
        east = point.x + (_NAME_GAP + _NAME_LETTER_WIDTH * len(name)) * sheet.metres_per_mm
        box = shapely.box(west, point.y - half_height, east, point.y + half_height)
        if east < frame_east and not shapely.intersects(box, occupied).any():
            occupied.append(box)
            sheet.map.text(west, point.y, name, size=5.5, va="center", zorder=4, path_effects=halo)


def label_zones(sheet: MapSheet, results: Results) -> list[LegendKey]:
    """Name the largest zones, mark those with no borehole, and return the keys to all of it.

    Each name goes where its zone is widest between named boreholes, over the period class if there is room.
    """
    zones = results.layers["zones"]
    largest = zones.loc[zones.area.nlargest(_MOST_LABELLED_ZONES).index]
    # A pinhole at each borehole keeps the inscribed circle, and so the label, away from it.
    pinholes = _boreholes_to_label(sheet, results).buffer(sheet.metres_per_mm / 100, cap_style="square")
    free_ground = largest.difference(pinholes.union_all())
    # Each radius is a line from the centre of the circle to the nearest edge.
    radii = shapely.maximum_inscribed_circle(free_ground.to_numpy(), tolerance=sheet.metres_per_mm / 2)
    backing = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    for (_, zone), radius in zip(largest.iterrows(), radii, strict=True):
        text = zone["zone_id"][:_LONGEST_ZONE_NAME]
        if zone["period_class"] and radius.length > _TWO_LINE_RADIUS * sheet.metres_per_mm:
            text += f"\n{decimals(zone['period_class'])}"
        x, y = radius.coords[0]
        sheet.map.text(x, y, text, size=6, ha="center", va="center", zorder=5, bbox=backing)

    keys = [LegendKey(translate("Name of the zone"), text=largest["zone_id"].iloc[0][:_LONGEST_SAMPLE])]
    for label in class_labels(results.settings["zones"]["period_limits"]):
        if label and (zones["period_class"] == label).any():
            words = translate("Period, s: {limits}", limits=class_in_words(label))
            keys.append(LegendKey(words, text=decimals(label)))
    undrilled = zones.geometry[zones["borehole_count"] == 0].to_numpy()
    if len(undrilled):
        draw_polygons(sheet.map, undrilled, fill=False, linewidth=0, zorder=2, **UNDRILLED_STYLE)
        swatch = {"facecolor": "white", **UNDRILLED_STYLE, "hatch": "----"}
        keys.append(LegendKey(translate("No borehole in the zone"), swatch=swatch))
    return keys


def _boreholes_in_frame(sheet: MapSheet, results: Results) -> gpd.GeoDataFrame:
    west, south, east, north = sheet.bounds
    return results.layers["boreholes"].cx[west:east, south:north]


def _boreholes_to_label(sheet: MapSheet, results: Results) -> gpd.GeoDataFrame:
    """All the boreholes in the frame, or none if their names would hide the map."""
    boreholes = _boreholes_in_frame(sheet, results)
    return boreholes if len(boreholes) <= MOST_NAMED_BOREHOLES else boreholes.iloc[:0]
