"""The classes, order and agreement of zones, on rasters that are made by hand."""

import numpy as np
import pytest
import shapely
from affine import Affine

from microzone.notes import Notes
from microzone.project.shaking import IntensitySettings
from microzone.project.zones import ZoneSettings
from microzone.zoning.reference import reference_column
from microzone.zoning.zone_map import map_zones, period_label
from tests.support import columns_of

# Cells of 10 m, 20 rows by 60 columns.
TRANSFORM = Affine(10, 0, 0, 0, -10, 200)
AREA = shapely.box(0, 0, 600, 200)


def strips(*values):
    return np.tile(np.repeat(np.array(values, float), 60 // len(values)), (20, 1))


def zones_of(intensity, period, notes=None, **settings):
    return map_zones(intensity, period, TRANSFORM, AREA, ZoneSettings(**settings), notes or Notes())


def test_zones_run_from_the_highest_degree_down_and_a_limit_belongs_to_the_class_above():
    zones = zones_of(strips(7.4, 8.5, -1.2), strips(0.3, 0.29, 2))
    assert zones.degree.tolist() == [9, 7, -1]
    assert zones.period_class.tolist() == [0, 1, 3]
    assert shapely.area(zones.shapes) == pytest.approx([40_000] * 3, rel=0.01)
    assert zones.zone_of_cell.reshape(20, 60)[0, ::20].tolist() == [1, 0, 2]


def test_a_speck_joins_its_zone_and_lowers_the_agreement():
    intensity = strips(8)
    intensity[9:12, 29:32] = 10
    notes = Notes()
    zones = zones_of(intensity, strips(0.4), notes)
    assert zones.degree.tolist() == [8]
    assert zones.agreement == pytest.approx([1 - 9 / 1200])
    assert "Patches under 0.0016 km²" in notes.texts("assumption")[0]


def test_on_a_large_map_a_zone_holds_a_thousandth_of_it():
    everywhere = np.ones((200, 200))
    notes = Notes()
    area = shapely.box(0, -1800, 2000, 200)
    map_zones(8 * everywhere, everywhere, TRANSFORM, area, ZoneSettings(), notes)
    assert "Patches under 0.004 km²" in notes.texts("assumption")[0]


def test_the_period_classes_are_labelled_by_their_limits():
    labels = [period_label(place, ZoneSettings()) for place in range(4)]
    assert labels == ["< 0.3", "0.3–0.6", "0.6–0.9", "≥ 0.9"]
    assert period_label(0, ZoneSettings(period_limits=[])) == ""


def test_of_two_zones_in_one_class_the_larger_comes_first_and_a_small_island_is_in_none():
    intensity = strips(8, np.nan, 8, 8, np.nan, np.nan)
    intensity[8:11, 53:56] = 8
    notes = Notes()
    zones = zones_of(intensity, strips(0.4), notes)
    assert np.bincount(zones.zone_of_cell).tolist() == [400, 200]
    assert notes.texts("warning")[0].startswith("1 patches under the minimum area")


def test_the_reference_column_stands_on_the_median_bedrock():
    logs = columns_of(*([(10, 200), (None, vs, 2000 + vs / 10, vs / 1e5)] for vs in (800, 1200, 3000)))
    column = reference_column(logs, IntensitySettings(reference_vs=350, reference_thickness=25), Notes())
    assert [column.thickness.item(), column.vs.item(), column.density.item()] == [25, 350, 1800]
    rock = [column.bedrock_vs.item(), column.bedrock_density.item(), column.bedrock_damping.item()]
    assert rock == pytest.approx([1200, 2120, 0.012])
