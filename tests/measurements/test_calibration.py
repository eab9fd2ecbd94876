"""Periods over bedrock of a known depth: their law, and what they do to Vs."""

import numpy as np
import pandas as pd
import pytest

import microzone as mz
from tests.measurements.public import log, write_project
from tests.measurements.test_model import at, deep, short, station

DEPTHS = np.array([12, 90, 25, 140, 50, 18, 70, 35])


def law(depth):
    return 0.06 * depth**0.65


def column_at(project, x):
    territory = mz.open_project(project).territory
    columns, _ = territory.ground.columns_at(pd.DataFrame([at(x)]).to_numpy(float))
    return columns


def period_of(column):
    return mz.natural_periods(column, 1)[0, 0]


def test_the_law_is_reported_and_used_both_ways(run, tmp_path):
    layers = [layer for place, depth in enumerate(DEPTHS) for layer in deep(500 * place, depth=depth)]
    stations = [station(f"S{place}", 500 * place, 0, law(depth)) for place, depth in enumerate(DEPTHS)]
    no_station = deep(5000, depth=110)
    no_borehole = station("Alone", 6000, 0, law(60))
    project = write_project(tmp_path, layers + no_station, [*stations, no_borehole])
    done = run(project)
    fitted = done.findings["depth_period_law"]
    assert (fitted["coefficient"], fitted["exponent"]) == pytest.approx((0.06, 0.65), rel=0.01)
    assert "T = 0.06·H^0.65" in done.notes
    # The logs' own 200 m/s would give 2.2 s and 43 m.
    assert period_of(column_at(project, 5000)) == pytest.approx(law(110), rel=0.05)
    assert done.stations.loc["Alone", "inferred_depth"] == pytest.approx(60, rel=0.07)


def test_over_a_given_depth_a_station_corrects_the_filled_soil_and_keeps_the_logged(tmp_path):
    project = write_project(tmp_path, short(0), [station("A", 10, 0, 2.4)], "[bedrock]\ndepth = 200")
    column = column_at(project, 10)
    assert (period_of(column), column.bedrock_depth[0]) == pytest.approx((2.4, 200), rel=0.01)
    assert period_of(column.logged_soil()) == pytest.approx(0.4, rel=0.01)


def test_a_station_corrects_a_vs_that_was_measured_far_from_it(tmp_path):
    (tmp_path / "depths.csv").write_text("x,y,bedrock_depth\n{x},{y},50\n".format(**at(1500)))
    project = write_project(
        tmp_path, deep(0), [station("A", 1500, 0, 0.7)], '[bedrock]\npoints = "depths.csv"'
    )
    assert period_of(column_at(project, 1500)) == pytest.approx(0.7, rel=0.01)
    assert period_of(column_at(project, 0)) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("layers", "settings", "sides"),
    [
        (deep(0), "", "Station A has a period of 0.10 s, but borehole deep 0 0 gives 1.00 s"),
        (short(0), "[bedrock]\ndepth = 400", "A has a period of 0.10 s, but the given bedrock at 400 m"),
        (
            log("Clay", [(30, 100)], **at(0)),
            "",
            "period of 0.10 s, but the 30 m of soil that borehole Clay logs 10 m away alone has 1.20",
        ),
    ],
)
def test_a_conflict_names_both_sides(run, tmp_path, layers, settings, sides):
    assert sides in run(write_project(tmp_path, layers, [station("A", 10, 0, 0.1)], settings)).notes
