"""No check takes the soil that is filled in below a log, or the bedrock that is estimated there, as seen."""

from dataclasses import replace

import numpy as np
import pandas as pd
from hypothesis import example, given, settings
from hypothesis import strategies as st

from microzone.checks import check_table
from microzone.drains.subgrade import WeakestGround
from microzone.drains.surround import check_surround
from microzone.foundations.mapped import allowable_pressure
from microzone.project.foundations import FoundationSettings
from microzone.working import Working
from tests.drains.support import drain
from tests.foundations.ground import PAD, SAND, checked, column, continued, layer
from tests.foundations.test_properties import LAYERS, SHAKEN, SITES, WATER, between, only_checks

BEDROCK = st.fixed_dictionaries(
    {
        "bedrock_vs": between(400, 2500),
        "bedrock_density": between(1800, 2700),
        "reaches_bedrock": st.booleans(),
    }
)
GIVEN_ROCK = {"bedrock_vs": 2000.0, "bedrock_density": 2700.0, "reaches_bedrock": True}
# These say what the shaking and the periods rest on, which is the one thing that the fill may change.
PROVISIONAL_SHAKING = " ?The log does not reach bedrock, so the shaking is provisional."


def outcome(ground, site):
    """The rows of all checks but that of resonance, and the values that are mapped."""
    found = checked(ground, site, **SHAKEN)
    del found["resonance"]
    tray = drain(load_category="airfield I")
    of_drain, _ = check_surround(tray, WeakestGround(np.array([0]), np.zeros(1), ground), Working())
    rows = check_table(["A"], [*only_checks(found), *of_drain])
    rows["note"] = rows["note"].str.replace(PROVISIONAL_SHAKING, "", regex=True)
    standard = FoundationSettings()
    pressure = allowable_pressure(ground, standard)
    return rows, pd.DataFrame(found["fields"]).drop(columns="resonance_advice").assign(
        allowable_pressure=pressure
    )


@settings(max_examples=10)
@given(LAYERS, LAYERS, BEDROCK, WATER, SITES)
# Liquefaction by Vs takes the mean Vs of the top 12 m, and the compressible depth the weight of the ground.
@example([layer(4, SAND, vs=130)], [layer(2, SAND, vs=400, weight=22)], GIVEN_ROCK, 1, PAD)
def test_filling_below_a_short_log_changes_no_verdict_and_no_value(layers, fill, bedrock, water, site):
    log = column(*(each | {"subgrade_modulus": 40} for each in layers), water=water, bedrock=False)
    stiff_fill = [each | {"subgrade_modulus": 300} for each in fill]
    filled = continued(log, stiff_fill, **{name: np.array([value]) for name, value in bedrock.items()})
    for before, after in zip(outcome(log, site), outcome(filled, site), strict=True):
        pd.testing.assert_frame_equal(before, after, rtol=1e-9)


def test_a_layer_that_runs_on_below_the_logs_counts_only_as_far_as_they_go():
    log = column(layer(4, SAND, subgrade_modulus=40), water=1, bedrock=False)
    mapped = replace(column(layer(300, SAND, subgrade_modulus=40), water=1), log_depth=log.log_depth)
    for before, after in zip(outcome(log, PAD), outcome(mapped, PAD), strict=True):
        pd.testing.assert_frame_equal(before, after, rtol=1e-9)
