"""The figures of cross-validation, recomputed from its own table, and which logs it may compare."""

import numpy as np
import pytest

import microzone as mz
from microzone.features.model_quality import validate_model
from microzone.ground.ranges import range_of
from microzone.ground.validation import note_validation, share_in_range
from microzone.notes import Notes
from tests.ground.support import ROCK, scatter, write_logs

DEPTHS = [8, 10, 20, 30] + [None] * 8


@pytest.fixture(scope="module")
def validation(tmp_path_factory):
    """Four logs that stop short, at the first of `DEPTHS`, and eight that reach rock."""
    logs = [
        (xy, [(depth, 200 + 9 * log)] if depth else [(30 + 2 * log, 150 + 11 * log), ROCK[:2]])
        for log, (xy, depth) in enumerate(zip(scatter(12), DEPTHS, strict=True))
    ]
    study = mz.open_project(write_logs(tmp_path_factory.mktemp("logs"), logs))
    return validate_model(study.territory, study.analysis)


def test_a_log_is_compared_only_in_what_it_shows(validation):
    table, _ = validation
    short = table[table["borehole"].isin(["B0", "B1", "B2", "B3"])].groupby("field")["borehole"].agg(set)
    assert short.to_dict() == {
        "vs10": {"B1", "B2", "B3"},
        "intensity_increment": {"B1", "B2", "B3"},
        "vs30": {"B3"},
    }
    assert table.set_index(["field", "borehole"])["observed"]["period", "B5"] == pytest.approx(4 * 40 / 205)


@pytest.mark.parametrize(("field", "scale"), [("vs10", np.log), ("intensity_increment", np.asarray)])
def test_the_summary_follows_from_the_table(validation, field, scale):
    table, summary = validation
    rows = table[table["field"] == field]
    errors = scale(rows["predicted"]) - scale(rows["observed"])
    assert summary[field] == pytest.approx(
        {
            "boreholes": 11,
            "scale": "ln" if scale is np.log else "degrees",
            "error": np.linalg.norm(errors) / np.sqrt(11),
            "bias": errors.mean(),
            "error_without_model": np.std(scale(rows["observed"]), ddof=1),
            "range_holds": rows["observed"].between(rows["predicted_p16"], rows["predicted_p84"]).mean(),
        },
        abs=1e-4,
    )


def test_bare_rock_has_no_period_to_compare(tmp_path):
    logs = [(xy, [(20 + log, 200)] * (log > 0) + [ROCK[:2]]) for log, xy in enumerate(scatter(6))]
    study = mz.open_project(write_logs(tmp_path, logs))
    table, _ = validate_model(study.territory, study.analysis)
    assert set(table["borehole"][table["field"] == "period"]) == {"B1", "B2", "B3", "B4", "B5"}


def test_logs_that_stop_short_do_not_make_a_true_range_look_narrow():
    true, drilled = np.random.default_rng(0).normal(size=(2, 20_000))
    is_short = drilled < true + 1
    ends = np.ones(len(true))
    assert np.mean(np.abs(true[~is_short]) < 1) < 0.55
    seen = np.where(is_short, drilled - 1, true)
    assert share_in_range(seen, -ends, ends, is_short) == pytest.approx(0.683, abs=0.03)


def test_the_range_of_stratified_uniform_draws_runs_from_16_to_84():
    assert range_of((np.arange(25)[None] + 0.5) * 4).ravel() == pytest.approx([16, 84])


@pytest.mark.parametrize(("boreholes", "holds", "warnings"), [(30, 0.49, 1), (29, 0.49, 0), (30, 0.5, 0)])
def test_a_narrow_range_is_warned_of_once_enough_boreholes_show_it(boreholes, holds, warnings):
    notes = Notes()
    note_validation({"period": {"boreholes": boreholes, "range_holds": holds}}, notes)
    assert len(notes.texts("warning")) == warnings
