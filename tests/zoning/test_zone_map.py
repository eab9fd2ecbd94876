"""The classes, order and agreement of zones, on rasters that are made by hand."""

import numpy as np
import pytest
import shapely
from scipy.ndimage import gaussian_filter

from microzone.grid import Grid
from microzone.notes import Notes
from microzone.project.shaking import IntensitySettings
from microzone.project.zones import ZoneSettings
from microzone.zoning import class_raster
from microzone.zoning.class_raster import polygon_of_cells
from microzone.zoning.lasting_names import lasting_names
from microzone.zoning.reference import reference_column
from microzone.zoning.zone_map import class_places, map_zones
from microzone.zoning.zones import whole_degrees
from tests.support import columns_of

SETTINGS = ZoneSettings()


def strips(*values):
    """Cells of 10 m, 20 rows by 60 columns."""
    return np.tile(np.repeat(np.array(values, float), 60 // len(values)), (20, 1))


def zones_of(intensity, period, notes=None, area=None):
    """The zones, and how many cells each holds."""
    grid = Grid(0, 10 * len(intensity), 10, *intensity.shape)
    cells = np.flatnonzero(np.isfinite(intensity))
    degree = whole_degrees(intensity.flat[cells], 0.5)
    period_class = class_places(period.flat[cells], SETTINGS.period_limits)
    area = area or shapely.box(*grid.bounds)
    zones = map_zones(cells, degree, period_class, grid, area, SETTINGS, notes or Notes())
    zone_of_cell = polygon_of_cells(zones.shapes, cells, grid.shape, grid.transform)
    return zones, np.bincount(zone_of_cell[zone_of_cell >= 0]).tolist()


def test_zones_run_from_the_highest_degree_down_and_a_limit_belongs_to_the_class_above():
    zones, _ = zones_of(strips(7.4, 8.5, -1.2), strips(0.3, 0.29, 2))
    assert zones.grade.tolist() == [9, 7, -1]
    assert zones.period_class.tolist() == [0, 1, 3]
    assert shapely.area(zones.shapes) == pytest.approx([40_000] * 3, rel=0.01)
    assert shapely.get_x(shapely.centroid(zones.shapes)) == pytest.approx([300, 100, 500], abs=1)


def test_a_speck_joins_its_zone():
    intensity = strips(8)
    intensity[9:12, 29:32] = 10
    notes = Notes()
    zones, cells = zones_of(intensity, strips(0.4), notes)
    assert (zones.grade.tolist(), cells) == ([8], [1200])
    assert "Patches under 0.0016 km²" in notes.texts("assumption")[0]


def test_on_a_large_map_a_zone_holds_a_thousandth_of_it():
    everywhere = np.ones((200, 200))
    notes = Notes()
    zones_of(8 * everywhere, everywhere, notes)
    assert "Patches under 0.004 km²" in notes.texts("assumption")[0]


def test_of_two_zones_in_one_class_the_larger_comes_first_and_a_small_island_is_in_none():
    intensity = strips(8, np.nan, 8, 8, np.nan, np.nan)
    intensity[8:11, 53:56] = 8
    notes = Notes()
    _, cells = zones_of(intensity, strips(0.4), notes)
    assert cells == [400, 200]
    assert notes.texts("warning")[0].startswith("1 patches under the minimum area")


def test_the_windows_that_a_raster_is_worked_in_leave_no_trace(monkeypatch):
    intensity = 8 + 12 * gaussian_filter(np.random.default_rng(0).normal(size=(90, 110)), 4)
    whole, cells = zones_of(intensity, 0 * intensity)
    monkeypatch.setattr(class_raster, "_WINDOW_SIDE", 32)
    in_windows, cells_in_windows = zones_of(intensity, 0 * intensity)
    assert len(cells) > 5
    assert cells_in_windows == cells
    assert shapely.equals(whole.shapes, in_windows.shapes).all()


@pytest.mark.parametrize("is_outlined", [True, False])
def test_a_long_diagonal_corridor_lies_in_its_zones(is_outlined):
    row, column = np.indices((1700, 1700), sparse=True)
    intensity = np.where(abs(row - column) <= 2, 7 + row // 600, np.nan)
    corridor = shapely.LineString([(0, 17_000), (17_000, 0)]).buffer(17)
    zones, cells = zones_of(intensity, 0 * intensity, area=corridor if is_outlined else None)
    assert zones.grade.tolist() == [9, 8, 7]
    assert sum(cells) > 0.99 * np.isfinite(intensity).sum()


def names_of(spans, old_spans, own_names=None, last_number=7):
    """The names of zones that lie in a row, after an edition whose zones were named a, b, c and so on."""
    shapes, old_shapes = ([shapely.box(west, 0, east, 1) for west, east in row] for row in (spans, old_spans))
    own_names = own_names or [None] * len(spans)
    return lasting_names(np.array(shapes), own_names, np.array(old_shapes), list("abcd"), last_number)


def test_a_zone_that_lives_on_keeps_its_name_and_no_name_is_used_twice():
    old = [(0, 10), (10, 20), (20, 23)]
    assert names_of([(12, 23), (0, 12)], old) == ["b", "a"]
    assert names_of([(0, 3), (3, 10), (10, 20), (22, 40)], old) == ["Z8", "a", "b", "Z9"]
    assert names_of([(0, 19), (19, 20)], old) == ["a", "Z8"]
    assert names_of([(0, 10), (10, 20), (30, 31)], old, [None, "a", "Z11"]) == ["Z12", "a", "Z11"]


def test_the_reference_column_stands_on_the_median_bedrock():
    logs = columns_of(*([(10, 200), (None, vs, 2000 + vs / 10, vs / 1e5)] for vs in (800, 1200, 3000)))
    column = reference_column(logs, IntensitySettings(reference_vs=350, reference_thickness=25), Notes())
    assert [column.thickness.item(), column.vs.item(), column.density.item()] == [25, 350, 1800]
    rock = [column.bedrock_vs.item(), column.bedrock_density.item(), column.bedrock_damping.item()]
    assert rock == pytest.approx([1200, 2120, 0.012])
