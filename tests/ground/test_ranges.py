import pickle

import numpy as np
import pytest
from scipy.stats import norm

import microzone as mz
from microzone.features.model_quality import validate_model
from tests.ground import valley
from tests.ground.support import ROCK, along, results_at, scatter, write_logs

HAZARD = "[hazard]\nintensity = 8\n"


def validation_of(project):
    study = mz.open_project(project)
    return validate_model(study.territory, study.analysis)


@pytest.mark.parametrize("named", [True, False])
def test_a_position_gets_the_same_bits_in_any_batch_and_process(tmp_path, named):
    drilled = np.where(np.arange(40) % 4, 30, np.inf)
    study = mz.open_project(
        valley.write_project(tmp_path, valley.scattered(40), drilled, named, extra=HAZARD)
    )
    xy = valley.ORIGIN + scatter(24, size=valley.SIZE)
    whole, _ = study.analysis.evaluate_mapped(study.territory.ground, xy)
    ground, analysis = pickle.loads(pickle.dumps((study.territory.ground, study.analysis)))
    parts = [analysis.evaluate_mapped(ground, part)[0] for part in np.split(xy, [1, 1, 9])]
    for name, values in whole.items():
        np.testing.assert_array_equal(np.concatenate([part[name] for part in parts]), values, name)


def test_the_range_of_the_valley_holds_the_truth_about_as_often_as_it_should(tmp_path):
    xy = valley.scattered(400, seed=5)
    results, _ = results_at(xy, valley.write_project(tmp_path))
    truth = valley.true_period(xy)
    assert 0.55 < np.mean((results["period_p16"] <= truth) & (truth <= results["period_p84"])) < 0.85


def test_ranges_widen_away_from_the_borehole(tmp_path):
    results, _ = results_at(along(0, 100, 1000), write_logs(tmp_path, [((0, 500), [(20, 200), ROCK[:2]])]))
    width = results["period_p84"] / results["period_p16"]
    assert width[0] == pytest.approx(1, abs=0.001)
    assert width[0] < width[1] < width[2]
    assert results["evidence_distance"] == pytest.approx([0, 100, 1000])


def test_the_scatter_of_a_correlation_gives_the_lognormal_range_and_probabilities(tmp_path):
    project = write_logs(tmp_path, [], settings=HAZARD + "[uncertainty]\nrealisations = 200")
    x, y = along(0)[0]
    rows = f"A,{x},{y},40,170,1800,0.3\nA,{x},{y},,1000,2200,"
    (tmp_path / "layers.csv").write_text(f"borehole,x,y,thickness,vs,density,vs_scatter\n{rows}")
    results, _ = results_at(along(0), project)
    assert results["vs30_p84"] == pytest.approx(170 * np.exp(0.3), rel=0.005)
    assert results["period_p16"] == pytest.approx(160 / 170 * np.exp(-0.3), rel=0.005)
    intensity = norm(8 + 1.67 * np.log10(300 / 170), 1.67 * 0.3 / np.log(10))
    assert results["probability_9"] == pytest.approx(intensity.cdf(9.5) - intensity.cdf(8.5), abs=0.01)
    assert sum(results[f"probability_{degree}"] for degree in range(6, 11)) == pytest.approx(1)


def test_unknown_bedrock_is_drawn_from_the_stated_prior(tmp_path):
    settings = "[bedrock]\nvelocity_exponent = 0\n[uncertainty]\nunknown_bedrock = [30, 80]"
    results, _ = results_at(along(0), write_logs(tmp_path, [((0, 500), [(20, 200)])], settings=settings))
    assert results["bedrock_estimate"] == pytest.approx(20 + np.sqrt(30 * 80))
    assert np.r_[results["period"], results["period_least"]] == pytest.approx([1.38, 0.4], rel=0.01)
    # The depth alone would give 1 and 2 s, and the Vs of the filled soil is uncertain too.
    assert 0.8 < results["period_p16"] < 1 < 2 < results["period_p84"] < 2.5
    assert not results["reaches_bedrock"].any()
    assert np.isnan(results["bedrock_depth_p84"]).all()


@pytest.mark.parametrize(
    ("settings", "ranges"),
    [
        ("", True),
        ("[uncertainty]\nrealisations = 0", False),
        ('[response]\nmethod = "equivalent-linear"', False),
    ],
)
def test_ranges_are_on_by_default_for_linear_runs(tmp_path, settings, ranges):
    project = write_logs(tmp_path, [((0, 500), [(20, 200), ROCK[:2]])], settings=HAZARD + settings)
    assert ("period_p84" in results_at(along(5000), project)[0]) == ranges


@pytest.mark.parametrize(
    ("settings", "known"), [("", [1, 1, 0, 1]), ("[uncertainty]\nmax_distance = 500", [1, 0, 0, 1])]
)
def test_cells_too_far_from_any_borehole_are_masked_but_outcrop_is_not(tmp_path, settings, known):
    logs, strips = [((0, 500), [(20, 200), ROCK[:2]])], {"Sand": (0, 4000), "Rock": (4000, 5000)}
    project = write_logs(tmp_path, logs, strips, settings)
    assert results_at(along(400, 1900, 2100, 4500), project)[1].tolist() == known


def test_a_left_out_borehole_does_not_help_to_predict_itself(tmp_path):
    """Not even through the short logs around it, which borrow its deep layers."""
    logs = [(xy, [(5, 200)] if number % 3 else [(30, 200)]) for number, xy in enumerate(scatter(30))]
    table, _ = validation_of(write_logs(tmp_path, [((1000, 500), [(5, 200), (25, 600)]), *logs]))
    own = table[(table["borehole"] == "B0") & (table["field"] == "vs10")]
    assert own[["observed", "predicted"]].to_numpy()[0] == pytest.approx([300, 200], rel=0.01)


def test_christchurch_beats_inverse_distance_and_its_range_holds(tmp_path, shared):
    city = (shared / "christchurch").as_posix()
    (tmp_path / "project.toml").write_text(
        f'crs = "EPSG:2193"\n[boreholes]\npath = "{city}/layers.csv"\n'
        f'[geology]\npath = "{city}/geology.gpkg"\nrock_units = ["crystalline"]'
    )
    summary = validation_of(tmp_path / "project.toml")[1]
    assert summary["vs10"]["boreholes"] >= 440
    assert summary["vs10"]["error"] <= 0.116
    assert 0.60 <= summary["vs10"]["range_holds"] <= 0.78
    assert "period" not in summary


def test_unlike_logs_at_one_place_give_bounded_ranges_away_from_it(tmp_path):
    kinds = [[(4, 150), (11, 260), ROCK[:2]], [(9, 180), (30, 320), ROCK[:2]]]
    project = write_logs(tmp_path, [((500, 500), kinds[log % 2]) for log in range(10)])
    results, _ = results_at(along(900), project)
    assert 0.1 < results["period_p16"][0] < results["period"][0] < results["period_p84"][0] < 1.5
    assert results["bedrock_depth_p84"][0] < 100
