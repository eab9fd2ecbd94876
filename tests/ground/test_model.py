import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import microzone as mz
from microzone.ground.model import GroundModel
from microzone.response.averages import mean_vs
from tests.ground import valley
from tests.ground.support import ROCK, along, load, model_of, results_at, scatter, thickness_of, write_logs


def period_errors(model, count=1500):
    xy = valley.scattered(count, seed=5)
    columns, known = model.columns_at(xy)
    assert known.all()
    return np.abs(mz.natural_periods(columns, 1)[:, 0] / valley.true_period(xy) - 1), columns


@pytest.mark.parametrize(("named", "mean"), [(True, 0.04), (False, 0.055)])
def test_logs_stopped_at_30_m_do_not_spoil_the_valley(tmp_path, named, mean):
    errors, columns = period_errors(load(valley.write_project(tmp_path, named=named)))
    assert columns.reaches_bedrock.all()
    assert errors.mean() < mean
    assert np.median(errors) < 0.03


def test_taking_the_end_of_a_log_for_rock_does_spoil_it(tmp_path):
    project = valley.write_project(tmp_path, extra='[bedrock]\ndepth = "log-end"')
    assert period_errors(load(project))[0].mean() > 0.12


def test_where_no_log_reaches_bedrock_the_logged_soil_gives_a_lower_bound(tmp_path):
    model = load(valley.write_project(tmp_path, drilled=30))
    xy = valley.scattered(1500, seed=5, deeper_than=50)
    columns, _ = model.columns_at(xy)
    assert columns.reaches_bedrock.mean() < 0.01
    assert np.mean(mz.natural_periods(columns.logged_soil(), 1)[:, 0] < valley.true_period(xy)) > 0.99


def test_bedrock_lies_below_a_short_log_whatever_its_neighbours_found(tmp_path):
    logs = [(xy, [(20 + xy[0] / 100, 200), ROCK[:2]]) for xy in scatter(30)]
    columns, _ = model_of(tmp_path, [*logs, ((1000, 500), [(60, 200)])]).columns_at(along(1000))
    assert columns.bedrock_depth[0] > 60
    assert not columns.reaches_bedrock[0]


def test_a_log_that_stops_in_a_unit_does_not_thin_it(tmp_path):
    whole = [(20, 150, "Clay"), (30, 400, "Gravel"), ROCK]
    logs = [(xy, whole if number % 2 else [(8, 150, "Clay")]) for number, xy in enumerate(scatter(20))]
    columns, _ = model_of(tmp_path, logs).columns_at(valley.ORIGIN + scatter(20))
    assert thickness_of(columns, "Clay") == pytest.approx(20, rel=0.01)
    assert thickness_of(columns, "Gravel") == pytest.approx(30, rel=0.01)


@pytest.mark.parametrize("unit", [(), ("Clay",)])
def test_one_borehole_holds_everywhere(tmp_path, unit):
    model = model_of(tmp_path, [((0, 500), [(12.5, 150, *unit), (None, 900, *unit)])])
    columns, _ = model.columns_at(along(0, 700))
    assert mz.natural_periods(columns, 1)[:, 0] == pytest.approx(4 * 12.5 / 150)
    assert columns.bedrock_vs == pytest.approx(900)


@pytest.mark.parametrize("unit", [(), ("Clay",)])
def test_the_gap_under_a_lone_log_follows_the_same_rule_in_cells(tmp_path, unit):
    model = model_of(tmp_path, [((0, 500), [(10, 150, *unit)])], settings="[bedrock]\ndepth = 80")
    cell, borehole = model.columns_at(along(300))[0], model.evidence.boreholes
    assert mz.natural_periods(cell) == pytest.approx(mz.natural_periods(borehole), rel=0.005)
    assert cell.log_depth == pytest.approx([10])


def test_between_two_boreholes_depth_and_travel_time_run_straight(tmp_path):
    model = model_of(tmp_path, [((0, 500), [(10, 100), ROCK[:2]]), ((400, 500), [(30, 400), ROCK[:2]])])
    columns, _ = model.columns_at(along(0, 100, 200, 400))
    assert columns.bedrock_depth == pytest.approx([10, 15, 20, 30], rel=0.01)
    assert 1 / mean_vs(columns, 10) == pytest.approx(
        np.interp([0, 1, 2, 4], [0, 4], [1 / 100, 1 / 400]), rel=0.01
    )
    assert columns.vs.max() <= 400.001


@pytest.mark.parametrize("count", [2, 40])
def test_coincident_boreholes_are_averaged(tmp_path, count):
    logs = [((0, 500), [(10 + 20 * (number % 2), 200), ROCK[:2]]) for number in range(count)]
    assert model_of(tmp_path, logs).columns_at(along(0))[0].bedrock_depth == pytest.approx([20], rel=0.3)


@pytest.mark.parametrize("seed", range(4))
def test_a_dozen_unlike_boreholes_are_honoured(tmp_path, seed):
    xy, depths = scatter(12, seed), np.random.default_rng(seed + 9).uniform(20, 150, 12)
    model = model_of(tmp_path, [(at, [(depth, 200), ROCK[:2]]) for at, depth in zip(xy, depths, strict=True)])
    assert model.bedrock_at(valley.ORIGIN + xy) == pytest.approx(depths, rel=0.05)


def test_a_point_above_the_end_of_a_short_log_does_not_make_it_proof_of_bedrock(tmp_path):
    evidence = model_of(tmp_path, [((0, 500), [(30, 200)])]).evidence
    placed = GroundModel(evidence.with_stations(along(20, 900), np.array([10.0, 40.0]), 0.01)).logs
    assert placed.bedrock_depth[0] >= 30
    assert not placed.ends_on_bedrock[0]


def test_noisy_logs_are_honoured_at_their_collars_and_averaged_between_them(tmp_path):
    vs = 200 * np.random.default_rng(1).lognormal(0, 0.2, 150)
    model = model_of(
        tmp_path, [(xy, [(20, own), ROCK[:2]]) for xy, own in zip(scatter(150), vs, strict=True)]
    )
    assert mean_vs(model.columns_at(valley.ORIGIN + scatter(150))[0], 10) == pytest.approx(vs, rel=0.1)
    assert np.log(mean_vs(model.columns_at(valley.ORIGIN + scatter(500, seed=1))[0], 10)).std() < 0.09


def test_vs30_has_no_seam_where_the_logged_soil_gains_a_layer(tmp_path):
    layers = [(1, 100 + 25 * depth) for depth in range(20)]
    model = model_of(tmp_path, [((0, 500), layers[:5]), ((1000, 500), layers)])
    assert np.abs(np.diff(np.log(mean_vs(model.columns_at(along(np.arange(1000)))[0], 30)))).max() < 0.003


def test_a_lens_stays_level_and_pinches_out(tmp_path):
    def log(x, y):
        lens = 4 * (1 - np.hypot(x - 1000, y - 500) ** 2 / 450**2)
        split = [(10, 150, "Clay"), (lens, 300, "Sand"), (20 - lens, 150, "Clay")]
        return [*(split if lens > 0 else [(30, 150, "Clay")]), ROCK]

    model = model_of(tmp_path, [(xy, log(*xy)) for xy in scatter(80)])
    columns, _ = model.columns_at(along(np.arange(0, 2001, 50)))
    sand = thickness_of(columns, "Sand")
    assert model.soil.layering.names == ["Clay", "Sand", "Clay"]
    assert sand[20] == pytest.approx(4, rel=0.15)
    assert not np.r_[sand[:8], sand[-8:]].any()
    assert columns.top[columns.unit == columns.unit_names.index("Sand")] == pytest.approx(10, abs=0.3)


def test_a_repeated_unit_is_matched_by_depth(tmp_path):
    upper, lower = (2, 200, "Sand"), (3, 500, "Sand")
    both = [(5, 150, "Clay"), upper, (20, 150, "Clay"), lower, (5, 150, "Clay"), ROCK]
    model = model_of(
        tmp_path, [((0, 500), both), ((500, 500), [(27, 150, "Clay"), lower, (5, 150, "Clay"), ROCK])]
    )
    columns, _ = model.columns_at(along(250))
    deep_sand = np.isclose(columns.vs, 500)
    assert np.r_[columns.top[deep_sand], columns.thickness[deep_sand]] == pytest.approx([27, 3], abs=0.5)


def test_a_gradient_within_a_unit_survives(tmp_path):
    log = [*((10, vs, "Clay") for vs in (120, 200, 280, 360)), ROCK]
    model = model_of(tmp_path, [((0, 500), log), ((500, 500), log)])
    cell, logs = model.columns_at(along(250))[0], model.evidence.boreholes
    assert mz.natural_periods(cell)[0, 0] == pytest.approx(mz.natural_periods(logs)[0, 0], rel=0.02)
    assert mean_vs(cell, 10)[0] == pytest.approx(120, rel=0.08)


def test_a_log_without_names_lends_its_velocities_to_the_strata(tmp_path):
    named = [(10, 150, "Clay"), (10, 400, "Sand"), ROCK]
    logs = [((0, 500), named), ((1000, 500), named), ((500, 500), [(10, 100), (10, 300), ROCK[:2]])]
    columns, _ = model_of(tmp_path, logs).columns_at(along(500))
    assert [columns.unit_names[unit] for unit in columns.unit] == ["Clay", "Sand"]
    assert columns.vs == pytest.approx([100, 300], rel=0.01)


def test_the_mapped_unit_is_on_top_and_outcrop_pins_bedrock(tmp_path):
    sand = [(20, 300, "Sand"), ROCK]
    logs = [((100, 500), [(4, 90, "Peat"), *sand]), ((700, 500), sand), ((1200, 500), sand)]
    model = model_of(tmp_path, logs, {"Peat": (0, 600), "Sand": (600, 1500), "Rock": (1500, 2000)})
    east = np.arange(5, 2000, 10)
    columns, _ = model.columns_at(along(east))
    peat = thickness_of(columns, "Peat")
    assert ((peat > 0) == (east < 600)).all()
    assert peat[east == 595] < 0.5
    assert ((columns.bedrock_depth > 0) == (east < 1500)).all()
    assert np.abs(np.diff(columns.bedrock_depth)).max() < 2


@pytest.mark.parametrize("contrast", [1, 2])
def test_a_mapped_unit_matters_as_much_as_the_data_show(tmp_path, contrast):
    xy = scatter(80)
    vs = 150 * np.where(xy[:, 0] > 1000, contrast, 1) * np.random.default_rng(4).lognormal(0, 0.1, 80)
    logs = [(position, [(20, own), ROCK[:2]]) for position, own in zip(xy, vs, strict=True)]
    columns, _ = model_of(tmp_path, logs, {"West": (0, 1000), "East": (1000, 2000)}).columns_at(
        along(999, 1001)
    )
    west, east = mean_vs(columns, 10)
    assert east / west == pytest.approx(contrast, rel=0.1 if contrast > 1 else 0.01)


def test_a_point_counts_less_the_more_it_scatters(tmp_path):
    evidence = load(valley.write_project(tmp_path, valley.scattered(25), np.inf)).evidence
    xy = valley.ORIGIN + np.array([(1500, 2000)])
    depths = [
        GroundModel(evidence.with_stations(xy, np.array([60.0]), scatter)).bedrock_at(xy)[0]
        for scatter in (0, 0.15, 10)
    ]
    assert depths[0] == pytest.approx(60, rel=0.05)
    assert depths[0] < depths[1] < depths[2]
    assert depths[2] == pytest.approx(GroundModel(evidence).bedrock_at(xy)[0], rel=0.05)


LAYER = st.tuples(
    st.sampled_from([0.05, 1, 7.5, 60]),
    st.sampled_from([60, 200, 700]),
    st.sampled_from(["A", "B", "C", None]),
)
LOG = st.tuples(st.lists(LAYER, max_size=4), st.booleans()).map(
    lambda log: log[0] + [ROCK] * (log[1] or not log[0])
)
POSITION = st.tuples(st.sampled_from([0, 0.5, 300, 599, 900, 1499, 1700]), st.sampled_from([0, 10, 500]))


@settings(max_examples=25)
@given(
    st.lists(st.tuples(POSITION, LOG), min_size=1, max_size=24),
    st.sampled_from([None, {"A": (0, 600), "B": (600, 1500), "Rock": (1500, 2000)}]),
    st.sampled_from(["", "[bedrock]\ndepth = 40\n"]),
)
def test_any_logs_give_possible_columns_and_ranges(tmp_path_factory, logs, strips, bedrock):
    settings = bedrock + "[uncertainty]\nrealisations = 4"
    project = write_logs(tmp_path_factory.mktemp("logs"), logs, strips, settings)
    model = load(project)
    xy = along(np.arange(0, 2000, 100))
    columns, _ = model.columns_at(xy)
    assert columns.depth == pytest.approx(columns.bedrock_depth, abs=1e-4)
    assert (columns.thickness > 0).all()
    assert ((columns.vs > 5) & (columns.vs < 6000)).all()
    results, _ = results_at(xy, project)
    for name in ("period", "vs30", "amplification"):
        assert (results[f"{name}_p16"] <= results[f"{name}_p84"]).all()


def test_trial_pits_among_deep_logs_do_not_pass_for_the_whole_column(tmp_path):
    holes = [(xy, [(1, 90), (19, 250)]) for xy in scatter(30)]
    pits = [(xy, [(1, 90)]) for xy in scatter(15, seed=1)]
    columns, _ = model_of(tmp_path, holes + pits).columns_at(valley.ORIGIN + scatter(300, seed=1))
    assert mean_vs(columns, 20) == pytest.approx(20 / (1 / 90 + 19 / 250), rel=0.01)
    assert not columns.reaches_bedrock.any()
    assert columns.log_depth[:15] == pytest.approx(1, abs=0.01)
