import numpy as np
import pytest
import rasterio
from affine import Affine

import microzone as mz
from microzone.ground.model import GroundModel
from tests.support import territory_of
from tests.town import EAST, NORTH, at, layer_table, write_town

SHORT = {"layers.csv": layer_table(half_space=False)}


def short_logs(folder, settings, files=()):
    """Logs of 20, 40 and 10 m that all end in soil."""
    return territory_of(write_town(folder, f"[bedrock]\n{settings}", files=SHORT | dict(files)))


def test_with_nothing_known_bedrock_is_not_reached(tmp_path):
    study = short_logs(tmp_path, "")
    assert not study.evidence.boreholes.reaches_bedrock.any()
    assert not GroundModel(study.evidence).columns_at(np.array([at(500)]))[0].reaches_bedrock.any()
    assert any("3 of 3 logs stop above bedrock" in text for text in study.notes.texts("warning"))


def test_logs_may_end_on_bedrock(tmp_path):
    boreholes = short_logs(tmp_path, 'depth = "log-end"\nvs = 1500').evidence.boreholes
    assert boreholes.reaches_bedrock.all()
    assert boreholes.bedrock_vs.tolist() == [1500] * 3
    assert mz.natural_periods(boreholes)[:, 0] == pytest.approx([0.4, 0.8, 0.1])


def test_the_gap_has_the_travel_time_of_the_power_law(tmp_path):
    column = short_logs(tmp_path, "depth = 100\nvelocity_exponent = 0.25").evidence.boreholes.take(
        np.array([0])
    )
    in_gap = 20**0.25 / 200 * (100**0.75 - 20**0.75) / 0.75
    assert column.total(column.thickness / column.vs) == pytest.approx(0.1 + in_gap, rel=2e-3)


def test_a_log_that_passes_the_given_depth_stays_short(tmp_path):
    study = short_logs(tmp_path, "depth = 30\nvelocity_exponent = 0")
    assert study.evidence.boreholes.reaches_bedrock.tolist() == [True, False, True]
    assert mz.natural_periods(study.evidence.boreholes)[:, 0] == pytest.approx([0.6, 0.8, 0.3])
    assert any(
        "30 m is not used in B, which is still in soil at 40 m" in text
        for text in study.notes.texts("warning")
    )


def test_points_give_the_depth(tmp_path):
    rows = (f"{EAST + east},{NORTH + 500},{depth}" for east, depth in ((250, 60), (750, 90), (1500, 30)))
    study = short_logs(tmp_path, 'points = "rock.csv"', {"rock.csv": "x,y,bedrock_depth\n" + "\n".join(rows)})
    assert study.evidence.boreholes.bedrock_depth == pytest.approx([60, 90, 30], rel=0.02)


def test_a_raster_gives_the_depth_of_boreholes_and_cells(tmp_path):
    ramp = np.tile(50 + np.arange(50, 5000, 100) / 10, (10, 1))
    place = {"crs": "EPSG:32638", "transform": Affine(100, 0, EAST, 0, -100, NORTH + 1000)}
    with rasterio.open(
        tmp_path / "rock.tif", "w", width=50, height=10, count=1, dtype="float64", **place
    ) as raster:
        raster.write(ramp, 1)
    evidence = short_logs(tmp_path, 'raster = "rock.tif"').evidence
    assert evidence.boreholes.bedrock_depth == pytest.approx([75, 125, 200])
    assert GroundModel(evidence).columns_at(np.array([at(2500)]))[0].bedrock_depth == pytest.approx([300])
