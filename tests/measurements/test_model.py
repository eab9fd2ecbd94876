"""Picked periods against the ground model, and as evidence in it. 200 m/s gives a period of depth / 50."""

import numpy as np
import pandas as pd
import pytest

from tests.measurements import public
from tests.measurements.public import log, write_project
from tests.support import raster_at, read_layer

UNIFORM = "[bedrock]\nvelocity_exponent = 0"


def at(x, y=0):
    return {"x": 500_000 + x, "y": 4_000_000 + y}


def deep(x, y=0, depth=50):
    return log(f"deep {x} {y}", [(depth, 200), (None, 1000)], **at(x, y))


def short(x, y=0):
    return log(f"short {x} {y}", [(20, 200)], **at(x, y))


def station(name, x, y, period, **more):
    return {"station": name, **at(x, y), "period": period, **more}


def mesh(period=1.6):
    return [station(f"{x} {y}", x, y, period) for x in range(0, 1001, 250) for y in range(0, 1001, 250)]


def test_modes_and_misfit(run, tmp_path):
    periods = {"first": 1.25, "second": 0.33, "third": 0.21, "none": 0.55}
    stations = [station(name, 300, 0, period) for name, period in periods.items()]
    done = run(write_project(tmp_path, deep(0) + deep(600), stations, "fix_bedrock = false"))
    assert done.stations["computed_period"].tolist() == pytest.approx([1] * 4, rel=1e-3)
    assert done.stations["mode"].tolist() == [1, 2, 3, 1]
    assert done.stations["misfit"].tolist() == pytest.approx([-0.2, 0.0101, -0.0476, 0.818], abs=2e-3)
    assert not done.stations["used"].any()
    assert done.findings["median_absolute_misfit"] > 1


def test_a_generic_estimate_is_compared_and_marked(run, tmp_path):
    done = run(write_project(tmp_path, short(0), [station("A", 10, 0, 1.6)], "fix_bedrock = false"))
    found = done.stations.iloc[0]
    assert not found["reaches_bedrock"]
    assert found["computed_period"] == pytest.approx(read_layer(done.out, "boreholes")["period"][0])
    assert found["misfit"] == pytest.approx(found["computed_period"] / 1.6 - 1)


def test_periods_take_short_logs_and_the_map_down_to_bedrock(run, tmp_path):
    done = run(write_project(tmp_path, short(100, 100) + short(900, 800), mesh(), UNIFORM, cell_size=100))
    assert done.stations["inferred_depth"].tolist() == pytest.approx([80] * 25, rel=2e-3)
    assert "25 stations put bedrock far below the deepest log" in done.notes
    boreholes = read_layer(done.out, "boreholes")
    assert boreholes["reaches_bedrock"].all() and boreholes["log_depth"].tolist() == [20, 20]
    assert boreholes["period"].tolist() == pytest.approx([1.6] * 2, rel=0.02)
    assert raster_at(done.out, "period", tuple(at(500, 450).values())) == pytest.approx([1.6], rel=0.02)


@pytest.mark.parametrize("unit", ["", "Clay"])
def test_one_station_gives_one_short_log_its_period(run, tmp_path, unit):
    layers = [layer | {"unit": unit} for layer in short(0)]
    done = run(write_project(tmp_path, layers, [station("A", 10, 0, 2.0)], cell_size=50))
    assert read_layer(done.out, "boreholes")["period"].tolist() == pytest.approx([2], rel=0.04)
    assert raster_at(done.out, "period", tuple(at(10).values())) == pytest.approx([2], rel=0.04)


def test_a_station_never_validates_itself(run, tmp_path):
    def computed(period):
        stations = [*mesh(), station("odd", 400, 400, period), station("again", 400, 400, period)]
        found = run(write_project(tmp_path, short(100, 100), stations, UNIFORM)).stations
        assert found["used"].all()
        return found.loc[["odd", "again"], "computed_period"].tolist()

    assert computed(3.0) + computed(1.2) == pytest.approx([1.6] * 4, rel=0.01)


def test_stations_that_should_not_fix_bedrock(run, tmp_path):
    stations = [
        *mesh(),
        station("beside", 130, 100, 2.5),
        station("too short", 900, 810, 0.2),
        station("overtone", 600, 400, 1.6 / 3),
        station("stated", 350, 650, 1.6 / 3, mode=2),
        station("topsoil", 300, 850, 0.05),
        station("impossible", 100, 600, 0.01, mode=1),
        station("lost", 90_000, 0, 1.0),
        station("blank", 700, 100, None),
    ]
    done = run(write_project(tmp_path, deep(100, 100, 80) + short(900, 800), stations, UNIFORM))
    assert done.stations["role"].iloc[25:].to_dict() == {
        "beside": "beside a deep borehole",
        "too short": "shallower than a log",
        "overtone": "perhaps a higher mode",
        "stated": "fixes bedrock",
        "topsoil": "perhaps a higher mode",
        "impossible": "no depth fits",
        "lost": "far from the area",
        "blank": "no clear period",
    }
    assert done.stations.loc["stated", "inferred_depth"] == pytest.approx(80, rel=2e-3)
    assert done.stations.loc["overtone", "mode"] == 2
    for name in ("beside", "too short", "overtone", "impossible", "lost", "blank"):
        assert name in done.notes


def test_a_given_depth_is_kept(run, tmp_path):
    done = run(write_project(tmp_path, short(0), [station("A", 10, 0, 1.6)], f"{UNIFORM}\ndepth = 40"))
    assert done.stations.iloc[0][["role", "misfit"]].tolist() == [
        "bedrock is given",
        pytest.approx(-0.5, abs=1e-3),
    ]


def test_a_wider_spread_gives_weaker_evidence(run, tmp_path):
    stations = [station("tight", 0, 0, 1.6, spread=0.02), station("loose", 200, 0, 1.6, spread=0.3)]
    found = run(write_project(tmp_path, short(100), stations, UNIFORM)).stations
    assert found["depth_scatter"].tolist() == pytest.approx([0.1, 0.3], rel=1e-3)


@pytest.mark.parametrize(
    ("stations", "message"),
    [
        ([station("A", 0, 0, -1)], "row 2"),
        ([station("A", 0, 0, 1), station("A", 9, 0, 1)], "listed twice"),
        ([station("A", 0, 0, 1, frequency=3)], "disagree"),
        ([station("", 0, 0, 1)], "no name"),
        ([station("A", np.nan, 0, 1), station("B", 0, 0, 1)], "no position"),
        ([station("A", 0, 0, 1, motion="wind")], "noise or earthquake"),
        ([station("A", 0, 0, 1, motion="earthquake", file="a.AT2")], "reference"),
        ([station("A", 80_000, 0, 1)], "80 km"),
        ([{"station": "A", **at(0)}], "period"),
        (pd.DataFrame(columns=["station", "x", "y", "period"]), "no rows"),
    ],
)
def test_a_bad_table_is_refused(cli, tmp_path, stations, message):
    done = cli("run", write_project(tmp_path, deep(0), stations), "--out", tmp_path / "out")
    assert done.code == 2
    assert "stations.csv" in done.err and message in " ".join(done.err.split())


def test_wellington_is_not_used_to_fit_itself(run, shared, tmp_path):
    done = run(public.wellington(shared, tmp_path))
    assert not done.stations["used"].any()
    logged = read_layer(done.out, "boreholes").set_index("borehole")["period"]
    assert done.stations["computed_period"].tolist() == logged[done.stations.index + " LR2.0"].tolist()
    assert done.findings["compared"] == 6 and done.findings["median_absolute_misfit"] < 0.25
