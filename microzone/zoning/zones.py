"""From a raster of classes to zones: smooth polygons that neither overlap nor leave gaps.

The steps and their constants are our own cartographic choices, and come from no code.
"""

import numpy as np
import shapely
from affine import Affine
from rasterio import features
from scipy import ndimage

from microzone.arrays import Floats, Integers
from microzone.zoning.class_raster import MARGIN, NO_CLASS, count_classes, extend_past_outline, generalise

# A zone is a sliver if no circle fits in it whose radius is this fraction of the side of a square of the
# minimum area.
_SLIVER_RADIUS = 0.15
# These are in cells: the standard deviation of the smoothing along a border, and how far simplifying may
# move a border.
_BORDER_SIGMA = 1.8
_BORDER_TOLERANCE = 0.04
# A border is at least so many standard deviations long, or a small ring would be smoothed to a point.
_SIGMAS_A_BORDER = 12
# With this weight on its shared border, any larger neighbour is chosen before a smaller one.
_LARGER_NEIGHBOUR_WEIGHT = 1e6


def whole_degrees(intensity: Floats, round_up_from: float) -> Floats:
    """Round intensities or increments to whole degrees, upwards from the fraction `round_up_from`.

    >>> whole_degrees(np.array([7.4, 7.5, -0.6]), 0.5).tolist()
    [7.0, 8.0, -1.0]
    """
    return np.floor(intensity + (1 - round_up_from))


def draw_zones(
    classes: Integers, transform: Affine, area: shapely.Geometry, minimum_area: float
) -> tuple[np.ndarray, Integers]:
    """Draw polygons that share their borders and fill `area` wherever cells have a class.

    Return the polygons and the class of each. Only a zone that touches no other can be smaller than
    `minimum_area`, which is in m².
    """
    area = _without_cracks(area, width=transform.a)
    classes = generalise(classes, minimum_cells=minimum_area / abs(transform.determinant))

    classes = np.pad(classes, MARGIN)
    transform = transform @ Affine.translation(-MARGIN, -MARGIN)
    classes = extend_past_outline(classes, transform, area)

    borders = shapely.transform(_borders(classes), lambda xy: np.column_stack(transform @ xy.T))
    polygons = _cut_along(area, borders)
    polygon_classes = _classes_of(polygons, classes, transform)
    classed = polygon_classes > NO_CLASS
    return _absorb_small_zones(polygons[classed], polygon_classes[classed], minimum_area)


def _without_cracks(area: shapely.Geometry, width: float) -> shapely.Geometry:
    """Close the holes narrower than `width` that a map's polygons leave between them."""
    parts = [part for part in shapely.get_parts(area) if isinstance(part, shapely.Polygon)]
    holes = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
    cracks = [hole for hole in holes if hole.buffer(-width / 2).is_empty]
    return shapely.union_all([*parts, *cracks])


def _borders(classes: Integers) -> np.ndarray:
    """Each border between two classes once, from junction to junction, smoothed. The unit is a cell."""
    outlines = [
        shapely.linestrings(ring)
        for polygon, _ in features.shapes(classes, classes != NO_CLASS)
        for ring in polygon["coordinates"]
    ]
    # A border lies in the outlines of both its sides, and the union keeps it once.
    borders = shapely.get_parts(shapely.line_merge(shapely.union_all(outlines)))
    borders = shapely.segmentize(borders, max_segment_length=1.0)
    smoothed = [_smooth(shapely.get_coordinates(border)) for border in borders]
    return shapely.simplify(smoothed, _BORDER_TOLERANCE)


def _smooth(points: Floats) -> shapely.LineString:
    """Smooth a border along its length. Its ends stay in place, so that the borders still meet."""
    sigma = min(_BORDER_SIGMA, len(points) / _SIGMAS_A_BORDER)
    is_ring = (points[0] == points[-1]).all()
    if is_ring:
        ring = ndimage.gaussian_filter1d(points[:-1], sigma, axis=0, mode="wrap")
        return shapely.LineString(np.vstack((ring, ring[:1])))
    # The line is mirrored through each end, as far as the filter looks, so that it is not pulled inwards.
    padding = int(4 * sigma) + 1
    mirrored = np.pad(points, ((padding, padding), (0, 0)), "reflect", reflect_type="odd")
    smoothed = ndimage.gaussian_filter1d(mirrored, sigma, axis=0)[padding:-padding]
    return shapely.LineString(np.vstack((points[0], smoothed[1:-1], points[-1])))


def _cut_along(area: shapely.Geometry, borders: np.ndarray) -> np.ndarray:
    """The polygons into which the borders divide the area."""
    outlines = shapely.get_rings(shapely.get_parts(area))
    # The union splits the lines wherever they cross.
    lines = shapely.get_parts(shapely.union_all([*borders, *outlines]))
    polygons = shapely.get_parts(shapely.polygonize(lines))
    return polygons[shapely.intersects(area, shapely.point_on_surface(polygons))]


def _classes_of(polygons: np.ndarray, classes: Integers, transform: Affine) -> Integers:
    """The commonest class in each polygon, or for one that holds no cell's centre, the class under it."""
    cell_counts = count_classes(polygons, classes, transform)
    inner_points = shapely.get_coordinates(shapely.point_on_surface(polygons))
    column, row = ~transform @ inner_points.T
    # The transform counts from the corner of a cell, and `map_coordinates` from its centre.
    class_under = ndimage.map_coordinates(classes, [row - 0.5, column - 0.5], order=0, mode="nearest")
    return np.where(cell_counts.any(axis=1), cell_counts.argmax(axis=1), class_under)


def _absorb_small_zones(
    zones: np.ndarray, classes: Integers, minimum_area: float
) -> tuple[np.ndarray, Integers]:
    """Join each small or thin zone to a neighbour, until all those that are left touch no other."""
    sliver_radius = _SLIVER_RADIUS * np.sqrt(minimum_area)
    while len(zones):
        zones, classes = _dissolve(zones, classes)
        thin = shapely.is_empty(shapely.buffer(zones, -sliver_radius, quad_segs=2))
        small = shapely.area(zones) < minimum_area
        tree = shapely.STRtree(zones)
        outlines = shapely.boundary(zones)
        changed = False
        for zone in np.flatnonzero(thin | small):
            neighbour = _absorbing_neighbour(zone, tree, outlines)
            if neighbour is not None:
                classes[zone] = classes[neighbour]
                changed = True
        if not changed:
            break
    return zones, classes


def _dissolve(zones: np.ndarray, classes: Integers) -> tuple[np.ndarray, Integers]:
    """Merge the neighbours of one class, and put the zones in order from the largest down."""
    values = np.unique(classes)
    by_class = [shapely.coverage_union_all(zones[classes == value]) for value in values]
    zones, value_index = shapely.get_parts(shapely.make_valid(by_class), return_index=True)
    order = np.argsort(-shapely.area(zones), kind="stable")
    return zones[order], values[value_index[order]]


def _absorbing_neighbour(zone: np.integer, tree: shapely.STRtree, outlines: np.ndarray) -> int | None:
    """The larger neighbour with which a zone shares most border, else a smaller one, else None."""
    nearby = np.setdiff1d(tree.query(tree.geometries[zone]), [zone])
    shared_length = shapely.length(shapely.intersection(outlines[zone], outlines[nearby]))
    if not shared_length.any():
        return None
    # The zones are in order from the largest down.
    weights = np.where(nearby < zone, 1 + _LARGER_NEIGHBOUR_WEIGHT, 1)
    return nearby[np.argmax(shared_length * weights)]
