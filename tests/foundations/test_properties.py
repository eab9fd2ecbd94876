"""What must hold for any ground and any footing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microzone.checks import Check, check_table
from microzone.foundations.mapped import allowable_pressure
from microzone.project.foundations import FoundationSettings
from tests.calculator import follow
from tests.foundations.ground import LOAM, PAD, SAND, checked, column, layer, row


def between(low, high):
    return st.integers(int(low * 100), int(high * 100)).map(lambda value: value / 100)


LAYERS = st.lists(
    st.fixed_dictionaries(
        {
            "thickness": between(0.5, 8),
            "vs": between(120, 400),
            "density": between(1600, 2100),
            "soil": st.sampled_from(["loam", "clay", "sand", "sandy loam", "gravel"]),
            "phi": between(5, 40),
            "cohesion": between(0, 50),
            "modulus": between(3, 120),
        },
        optional={
            "liquidity_index": between(-0.2, 1),
            "spt_n": between(2, 40),
            "cone_resistance": between(1, 20),
            "undrained_strength": between(20, 150),
            "consolidation_coefficient": between(0.5, 50),
        },
    ),
    min_size=1,
    max_size=4,
)
SITES = st.fixed_dictionaries(
    {
        "shape": st.sampled_from(["strip", "rectangle", "square", "circle", "raft"]),
        "width": between(0.6, 4),
        "length": between(4, 12),
        "depth": between(1, 3),
        "load": between(20, 1500),
        "frost_index": between(0, 60),
        "storeys": st.integers(1, 20),
    },
    optional={
        "moment": between(-150, 150),
        "moment_long": between(0, 150),
        "shear": between(0, 60),
        "basement_depth": between(0, 0.8),
        "floor_thickness": between(0, 0.2),
        "construction_time": between(10, 900),
        "seismic_shear": between(0, 100),
        "pit_width": between(4, 20),
        "surcharge": between(0, 30),
    },
)
WATER = between(0, 10)
SHAKEN = {
    "zoning": {"intensity": 8.0, "category": 1, "period": 0.5, "period_2": 0.2, "period_3": 0.1},
    "pga": 0.2,
}


def only_checks(results):
    return [check for check in results.values() if isinstance(check, Check)]


@settings(max_examples=25)
@given(LAYERS, WATER, SITES, between(0.1, 0.9))
def test_splitting_a_layer_changes_nothing(layers, water, site, share):
    # What the reader correlates with a cone's reading depends on depth, so the halves would not be alike.
    layers = [{name: value for name, value in each.items() if name != "cone_resistance"} for each in layers]
    parts = [each | {"thickness": each["thickness"] * part} for each in layers for part in (share, 1 - share)]
    whole, split = (
        check_table(["A"], only_checks(checked(column(*log, water=water), site, **SHAKEN)))
        for log in (layers, parts)
    )
    assert whole[["check", "verdict", "note"]].equals(split[["check", "verdict", "note"]])
    np.testing.assert_allclose(
        whole[["demand", "capacity"]], split[["demand", "capacity"]], rtol=1e-5, atol=1e-9
    )


@given(LAYERS, WATER, SITES, between(1.05, 3))
def test_more_load_never_helps(layers, water, site, factor):
    site = {name: value for name, value in site.items() if name not in ("moment_long", "seismic_shear")}
    heavier = {
        name: value * factor if name in ("load", "moment", "shear") else value for name, value in site.items()
    }
    for check in only_checks(checked(column(*layers, water=water), site, heavier, **SHAKEN)):
        # Load does hold a footing down against water.
        if check.name == "uplift":
            continue
        light, heavy = check.utilisation
        assert not heavy < light * (1 - 1e-6), check.name
        assert not (check.fails[0] and not check.fails[1] and not check.unchecked[1]), check.name


@given(LAYERS, WATER, SITES)
def test_more_pore_pressure_never_helps(layers, water, site):
    sites = [site | {"pore_pressure_ratio": ratio} for ratio in (0, 0.01, 0.3, 0.7, 1)]
    checks = checked(column(*layers, water=water), *sites)
    for name in ("resistance", "bearing", "sliding"):
        assert not (np.diff(checks[name].capacity) > 1e-9).any(), name
    assert not (np.diff(checks["weak_layer"].utilisation) < -1e-9).any()


@given(LAYERS, WATER, SITES, st.sampled_from(["sp-22", "eurocode-8"]))
def test_every_line_of_a_sheet_can_be_followed_with_a_calculator(layers, water, site, method):
    chart = [(0, 0, 0), (26, 8.2, 16.8)]
    results = checked(
        column(*layers, layer(30), water=water), site, seismic_method=method, seismic_chart=chart, **SHAKEN
    )
    made = [
        check for check in only_checks(results) if np.all(check.applies) and np.isfinite(check.utilisation)
    ]
    assert sum(follow(check.working, 0) for check in made) > 5


@pytest.mark.parametrize(
    "site",
    [
        {"depth": 1.5, "load": 400, "moment": 40},
        {"shape": "square", "depth": 2, "load": 2500, "shear": 200},
        {"shape": "circle", "depth": 2, "load": 2500, "settlement_limit": 0.025},
        {"length": 4, "depth": 2, "load": 1500, "seismic_shear": 300, "seismic_moment": 600},
    ],
)
def test_the_width_found_passes_and_every_narrower_one_fails(site):
    ground = column(layer(5), layer(30, phi=17, cohesion=22, modulus=12))
    shaken = SHAKEN if "seismic_shear" in site else {}
    width = checked(ground, site, **shaken)["fields"]["width"][0]
    trials = [site | {"width": trial} for trial in np.arange(3, round(10 * width) + 1) / 10]
    checks = checked(ground, *trials, **shaken)
    fails = np.any([check.fails for check in only_checks(checks)], axis=0)
    assert len(trials) > 5 and fails[:-1].all() and not fails[-1]


def test_no_width_is_invented():
    assert row("width", column(layer(60)), {"depth": 1, "load": 20_000}).verdict == "fail"
    unknown = checked(column(layer(60, phi=None)), {"depth": 1, "load": 200})
    assert np.isnan(unknown["fields"]["width"]) and unknown["resistance"].unchecked


def test_footings_that_load_each_other_are_sized_together():
    site, ground = {"shape": "square", "depth": 2, "load": 900, "settlement_limit": 0.018}, column(layer(60))
    together = checked(ground, site, site, xy=[(0, 0), (4, 0)])
    assert not together["settlement"].fails.any()
    assert (together["fields"]["width"] > checked(ground, site)["fields"]["width"]).all()


@pytest.mark.parametrize("below", [LOAM, SAND, LOAM | {"phi": 6, "cohesion": 6}])
def test_the_mapped_pressure_is_where_the_standard_footing_starts_to_fail(below):
    ground = column(layer(2.5), layer(30, below), water=2)
    settings = FoundationSettings()
    pressure = allowable_pressure(ground, settings)[0]
    checks = checked(ground, {"width": 1, "depth": 1.5, "load": pressure - 30})
    assert np.fmax(checks["resistance"].utilisation, checks["weak_layer"].utilisation) == pytest.approx(1)


def test_a_wide_pit_lessens_the_settlement_only_where_a_basement_keeps_it_open():
    sites = [PAD | {"basement_depth": floor, "pit_width": pit} for floor in (0, 1.5) for pit in (2, 30)]
    narrow, backfilled, beside_basement, left_open = checked(column(layer(60)), *sites)["settlement"].demand
    assert backfilled == narrow and left_open < 0.98 * beside_basement
