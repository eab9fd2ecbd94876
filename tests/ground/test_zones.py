import numpy as np
import pytest
import shapely
from affine import Affine
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

import microzone as mz
from microzone.zoning.zones import draw_zones
from tests.ground import valley
from tests.support import read_layer, read_raster

CELLS = Affine(10, 0, 400_000, 0, -10, 4_500_600)
X, Y = CELLS @ np.meshgrid(np.arange(60) + 0.5, np.arange(60) + 0.5)
MIDDLE = shapely.Point(400_300, 4_500_300)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([0.5, 2, 5]), st.sampled_from([100, 2500, 30_000]))
def test_any_classes_give_a_clean_coverage_of_the_area(seed, grain, minimum):
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=X.shape), grain)
    area = MIDDLE.buffer(290) - MIDDLE.buffer(40)
    classes = np.where(shapely.intersects_xy(area, X, Y), np.digitize(noise / noise.std(), [-1, 0, 1]) + 1, 0)
    zones, found = draw_zones(classes.astype(np.int32), CELLS, area, minimum)
    assert shapely.is_valid(zones).all()
    assert shapely.coverage_is_valid(zones)
    assert shapely.area(zones).sum() == pytest.approx(area.area)
    assert shapely.symmetric_difference(shapely.union_all(zones), area).area < 1e-3
    assert shapely.area(zones).min() >= minimum
    for value in set(found):
        assert shapely.get_num_geometries(shapely.union_all(zones[found == value])) == (found == value).sum()


def test_a_border_is_smooth_and_stays_in_place():
    disc = MIDDLE.buffer(200, quad_segs=64)
    classes = shapely.intersects_xy(disc, X, Y).astype(np.int32) + 1
    zones, found = draw_zones(classes, CELLS, MIDDLE.buffer(300).envelope, 2000)
    assert zones[found == 2][0].length == pytest.approx(disc.length, rel=0.02)
    assert shapely.hausdorff_distance(zones[found == 2][0], disc) < 5


def test_no_data_is_left_out_but_a_crack_in_the_map_is_not():
    area = MIDDLE.buffer(300).envelope - shapely.box(400_100, 4_500_100, 400_101, 4_500_300)
    zones, _ = draw_zones((X < 400_400).astype(np.int32), CELLS, area, 2000)
    assert [len(zone.interiors) for zone in zones] == [0]
    assert zones[0].area == pytest.approx(400 * 600, rel=0.005)


@pytest.mark.usefixtures("undrawn")
def test_the_zones_of_the_valley_follow_the_rules_and_the_rasters(tmp_path):
    settings = "[hazard]\nintensity = 8\n[uncertainty]\nrealisations = 0\n"
    rules = "[zones]\nperiod_limits = [0.5]\nround_up_from = 0.1\nminimum_area = 50000"
    mz.run(valley.write_project(tmp_path, cell_size=50, extra=settings + rules), tmp_path / "out")
    zones, spectra = (read_layer(tmp_path / "out", name) for name in ("zones", "zone_spectra"))
    assert zones.area.sum() == pytest.approx(valley.SIZE.prod())
    assert zones.area.min() >= 50_000
    assert zones["borehole_count"].sum() == 160
    assert (zones["intensity"] == np.floor(zones["intensity_mean"] + 0.9)).all()
    assert (zones["period_class"] == np.where(zones["period_mean"] < 0.5, "< 0.5", "≥ 0.5")).all()
    period = read_raster(tmp_path / "out", "period")
    assert zones["period_max"].max() == period.max()
    assert np.average(zones["period_mean"], weights=zones.area) == pytest.approx(period.mean(), rel=0.01)

    assert (spectra["minimum"] <= spectra["mean"] + 1e-6).all()
    assert (spectra["mean"] <= spectra["maximum"] + 1e-6).all()
    stiffest = spectra[spectra["period"] == spectra["period"].min()]
    assert stiffest["mean"].to_numpy() == pytest.approx(zones["pga_mean"], rel=0.08)


@pytest.mark.usefixtures("undrawn")
def test_without_a_hazard_or_bedrock_zones_go_by_increment_and_lower_bound(tmp_path):
    xy = valley.scattered(20, deeper_than=40)
    project = valley.write_project(tmp_path, xy, 25, mapped=False, extra="[uncertainty]\nrealisations = 0")
    mz.run(project, tmp_path / "out")
    zones = read_layer(tmp_path / "out", "zones")
    assert "intensity" not in zones
    assert (zones["intensity_increment"] == zones["intensity_increment_mean"].round()).all()
    short = zones["period_mean"] < 0.3
    assert (zones["period_class"][short] == "< 0.3").all()
    assert (zones["period_class"][~short] != "< 0.3").all()
    assert not zones["reaches_bedrock"].any()
