"""Colouring a map sheet by a theme, and hatching it where a caveat applies."""

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from microzone.language import translate
from microzone.outputs.figures.cartography import LegendKey
from microzone.outputs.figures.style import AREA_PATTERNS, INK, PATTERN_COLOUR, SYMBOL_PATTERNS
from microzone.outputs.legend import NO_CLASS
from microzone.outputs.themes import CELLS, FULL_COVER, NO_DATA, Theme, marked_values
from microzone.results.layers import numbers_of
from microzone.results.results import Results

# Some PDF viewers blur an image of few pixels, so a small raster is enlarged to about this many across.
_SHARP_IMAGE_PIXELS = 600
# The markers of a layer share this area between them, within the limits below. All are in square points.
_TOTAL_MARKER_AREA = 4000
_SMALLEST_MARKER = 6
_LARGEST_MARKER = 45
_LARGEST_BOREHOLE_MARKER = 160
_POINTS_PER_INCH = 72
# Patterns lie over the colours, and under the boundaries.
_PATTERN_LAYER = 2


def paint_theme(axes: Axes, results: Results, theme: Theme) -> list[LegendKey]:
    """Colour the map by a theme, and return the keys of its legend, the highest class first."""
    if theme.layer == CELLS:
        has_gaps = _paint_cells(axes, results, theme)
    else:
        has_gaps = _paint_features(axes, results, theme)
    if theme.layer == "zones":
        has_gaps = results.layers["zones"].area.sum() < FULL_COVER * results.area.area
        if has_gaps:
            draw_polygons(axes, [results.area], facecolor=NO_DATA, linewidth=0, zorder=0)

    classes = zip(theme.legend.labels, theme.legend.colours, strict=True)
    keys = [LegendKey(label, swatch={"facecolor": colour}) for label, colour in classes]
    keys.reverse()
    for mark in theme.marks:
        keys.append(
            LegendKey(mark.text, swatch={"facecolor": "white", "hatch": SYMBOL_PATTERNS[mark.pattern]})
        )
    if has_gaps:
        keys.append(LegendKey(translate(theme.field.missing), swatch={"facecolor": NO_DATA}))
    return keys


def draw_polygons(axes: Axes, polygons: np.ndarray | list, **style: object) -> None:
    """Draw polygons with their holes as one path, in a style given as Matplotlib's patch properties."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygons)))
    if len(rings) == 0:
        return
    xy, ring_of_vertex = shapely.get_coordinates(rings, return_index=True)
    starts_ring = np.diff(ring_of_vertex, prepend=-1) > 0
    ends_ring = np.roll(starts_ring, -1)
    codes = np.where(starts_ring, Path.MOVETO, Path.LINETO)
    codes[ends_ring] = Path.CLOSEPOLY
    axes.add_artist(PathPatch(Path(xy, codes), joinstyle="round", **style))


def _paint_cells(axes: Axes, results: Results, theme: Theme) -> bool:
    """Paint a raster, and return whether any cell inside the study area has no data."""
    values, extent = results.preview(theme.field.name)
    west, east, south, north = extent
    classes = theme.legend.classify(values)

    # An empty cell is grey inside the study area. Outside, its class of -1 picks the last colour, white.
    rows, columns = np.nonzero(classes == NO_CLASS)
    x = west + (columns + 0.5) * (east - west) / values.shape[1]
    y = north - (rows + 0.5) * (north - south) / values.shape[0]
    shapely.prepare(results.area)
    is_gap = shapely.contains_xy(results.area, x, y)
    classes[rows[is_gap], columns[is_gap]] = len(theme.legend.colours)
    palette = np.round(255 * mpl.colors.to_rgba_array([*theme.legend.colours, NO_DATA, "white"]))

    enlargement = max(1, _SHARP_IMAGE_PIXELS // max(classes.shape))
    classes = classes.repeat(enlargement, axis=0).repeat(enlargement, axis=1)
    image = palette.astype(np.uint8)[classes]
    placing: dict = {"extent": (west, east, south, north), "interpolation": "none", "aspect": "auto"}
    axes.imshow(image, **placing)
    for mark in theme.marks:
        _cover(axes, [mark.area], mark.pattern)
    if theme.marks and is_gap.any():
        # A cell with no value has no doubt either, so its grey goes over the patterns.
        gaps = image * (classes == len(theme.legend.colours))[..., None]
        axes.imshow(gaps, zorder=_PATTERN_LAYER + 0.01, **placing)
    return bool(is_gap.any())


def _paint_features(axes: Axes, results: Results, theme: Theme) -> bool:
    """Paint a layer's polygons and points, and return whether any of them has no data."""
    table = results.layers[theme.layer]
    classes = theme.legend.classify(numbers_of(theme.field, table))
    doubts = results.doubts_in_table(theme.field, table)
    marked = marked_values(doubts)
    shapes = table.geometry.to_numpy()
    is_point = (table.geom_type == "Point").to_numpy()

    marker = "s" if theme.layer == "sites" else "o"
    largest = _LARGEST_BOREHOLE_MARKER if theme.layer == "boreholes" else _LARGEST_MARKER
    marker_area = float(np.clip(_TOTAL_MARKER_AREA / len(table), _SMALLEST_MARKER, largest))
    marker_style: dict = {"s": marker_area, "marker": marker, "ec": INK, "lw": marker_area / 150, "zorder": 3}

    for index, colour in enumerate([NO_DATA, *theme.legend.colours], start=NO_CLASS):
        in_class = classes == index
        draw_polygons(axes, shapes[in_class & ~is_point], facecolor=colour, **_outline(theme.layer, colour))
        x, y = shapely.get_coordinates(shapes[in_class & is_point]).T
        if len(x):
            axes.scatter(x, y, c=colour, **marker_style)
    for pattern, chosen in marked.items():
        _cover(axes, shapes[chosen & ~is_point], pattern)
        # Matplotlib draws a pattern anew for each marker, so their outlines take it as one shape.
        outlines = _marker_outlines(axes, shapes[chosen & is_point], marker, marker_area)
        draw_polygons(
            axes, outlines, fill=False, edgecolor=INK, linewidth=0, hatch=SYMBOL_PATTERNS[pattern], zorder=3.1
        )
    return bool((classes == NO_CLASS).any())


def _marker_outlines(axes: Axes, points: np.ndarray, marker: str, area: float) -> np.ndarray:
    """The circles or squares on the map that markers of this area, in square points, cover."""
    west, east = axes.get_xlim()
    width_in_points = axes.bbox.width * _POINTS_PER_INCH / axes.figure.dpi
    radius = np.sqrt(area) / 2 * (east - west) / width_in_points
    return shapely.buffer(points, radius, quad_segs=4, cap_style="square" if marker == "s" else "round")


def _outline(layer: str, fill_colour: str) -> dict[str, object]:
    """The style of the outline of a layer's polygons."""
    if layer == "zones":
        return {"edgecolor": INK, "linewidth": 0.6}
    if layer == "sites":
        # Buildings are specks at the scale of a town, so their outline has their colour.
        return {"edgecolor": fill_colour, "linewidth": 0.4}
    return {"edgecolor": INK, "linewidth": 0}


def _cover(axes: Axes, polygons: np.ndarray | list, pattern: str) -> None:
    hatch = AREA_PATTERNS[pattern]
    draw_polygons(
        axes, polygons, fill=False, edgecolor=PATTERN_COLOUR, linewidth=0, hatch=hatch, zorder=_PATTERN_LAYER
    )
