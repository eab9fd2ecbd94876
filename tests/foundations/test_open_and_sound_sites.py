"""A site that cannot be judged is incomplete, and a sound one passes."""

import pytest
from pytest import approx

from tests.foundations.town import (
    BASEMENT,
    CHIMNEY,
    DENSE_SAND,
    FIRM_LOAM,
    GRANITE,
    LOAM,
    PAD,
    RAFT,
    ROCK,
    SAND,
    SOFT_CLAY,
    STIFF_CLAY,
    STIFF_SAND,
    STRIP,
    WET_SAND,
    buried,
    called,
    crust_over,
    ground,
    on_own_logs,
)

# Each has its log, its row, and a check that is left open.
OPEN = {
    "soft clay under a crust": (
        crust_over(SOFT_CLAY | {"undrained_strength": 12}),
        STRIP | {"width": 2, "load": 330},
        "soft_layer",
    ),
    "untested clay under a crust": (crust_over(SOFT_CLAY), STRIP, "soft_layer"),
    "soft clay": (ground((25, SOFT_CLAY), water=0.5), STRIP | {"load": 120}, "undrained_bearing"),
    "clay of no known state": (
        ground((25, SOFT_CLAY | {"liquidity_index": None}), water=0.5),
        STRIP | {"load": 120},
        "undrained_bearing",
    ),
    "soft clay loaded at once": (
        ground((25, SOFT_CLAY | {"undrained_strength": 40}), water=0.5),
        STRIP | {"load": 120},
        "consolidation",
    ),
    "basement in water": (WET_SAND, BASEMENT, "uplift"),
    "basement in rock, water unknown": (ground((30, GRANITE), water=None), BASEMENT, "groundwater"),
    "short log": (ground((3.5, FIRM_LOAM), under=None), STRIP, "settlement"),
    "log that ends in fast clay": (
        ground((5, FIRM_LOAM), (8, STIFF_CLAY | {"vs": 800}), under=None),
        RAFT | {"load": 140_000},
        "settlement",
    ),
    "untested half-space": (ground((4, FIRM_LOAM), under={"soil": "clay", "vs": 600}), RAFT, "settlement"),
    "loess": (called("суглинок лёссовидный твёрдый просадочный, II тип"), STRIP, "collapse"),
    "plain loess": (called("loess"), STRIP, "collapse"),
    "deep loess": (buried(12, 20, FIRM_LOAM | {"soil": "collapsible loam"}), STRIP, "collapse"),
    "collapse half tested": (called("loam", collapse_pressure=80), STRIP, "collapse"),
    "swelling": (called("глина сильнонабухающая твердая"), STRIP, "swelling"),
    "expansive": (called("Stiff expansive CLAY"), STRIP, "swelling"),
    "saline": (called("суглинок загипсованный"), STRIP, "suffusion"),
    "peaty": (called("суглинок заторфованный"), STRIP, "organic_soil"),
    "ooze": (called("ил"), STRIP, "organic_soil"),
    "OH": (called("OH"), STRIP, "organic_soil"),
    "seams of peat": (called("Firm CLAY with bands of peat"), STRIP, "organic_soil"),
    "peat under the zone": (buried(5.5, 7, FIRM_LOAM | {"soil": "peat"}), STRIP, "organic_soil"),
    "fill": (called("насыпной грунт"), STRIP, "special_ground"),
    "topsoil": (called("почвенно-растительный слой"), STRIP, "special_ground"),
    "fill by its unit": (called("loam", unit="Made ground"), STRIP, "special_ground"),
    "karst in the half-space": (
        ground((15, FIRM_LOAM), under={"soil": "известняк закарстованный", "vs": 1200}),
        STRIP,
        "special_ground",
    ),
    "permafrost": (called("суглинок многолетнемёрзлый"), STRIP, "special_ground"),
    "landslide": (called("суглинок оползневой"), STRIP, "special_ground"),
    "no name": (called("ИГЭ-3"), STRIP, "soil_data"),
    "from tables": (called("loam", phi=None, cohesion=None, void_ratio=0.65), STRIP, "soil_data"),
    "no density": (called("loam", density=None), STRIP | {"load": 310}, "unit_weight"),
    "surcharge on one side": (
        SAND,
        STRIP | {"load": 30, "surcharge": 190, "settlement_limit": 0.5},
        "bearing",
    ),
    "moment along a strip": (LOAM, STRIP | {"moment_long": 500}, "overturning"),
    "chimney of no height": (ground((40, FIRM_LOAM | {"modulus": 25})), CHIMNEY | {"moment": 6500}, "tilt"),
    "only a seismic load": (SAND, STRIP | {"seismic_load": 200}, "seismic_sliding"),
    "raft with no seismic moment": (SAND, RAFT | {"seismic_shear": 5000, "storeys": 9}, "seismic_bearing"),
}

SOUND = {
    "strip on loam": (LOAM, STRIP),
    "strip of the smallest width": (LOAM, {"depth": 1.5, "load": 300, "moment": 20}),
    "pad with every load": (SAND, PAD | {"moment": 80, "moment_long": 40, "shear": 50, "load_factor": 1.2}),
    "pad on rock": (ROCK, PAD | {"load": 5000, "moment": 1500}),
    "pad on the half-space": (ground((1, FIRM_LOAM), under=GRANITE), PAD),
    "pad on rock, water unknown": (ground((30, GRANITE), water=None), PAD),
    "raft": (ground((40, DENSE_SAND)), RAFT | {"storeys": 9, "moment": 20_000}),
    "heavy raft in water": (WET_SAND, RAFT | {"basement_depth": 2.4}),
    "heated basement": (LOAM, BASEMENT | {"frost_depth": 1.5, "room_temperature": 15}),
    "basement above the water": (ground((25, DENSE_SAND), water=2.3), BASEMENT),
    "chimney": (STIFF_SAND, CHIMNEY | {"moment": 5000, "height": 60}),
    "firm loam under water": (ground((25, FIRM_LOAM), water=1), STRIP | {"shear": 15}),
    "stiff clay under water": (
        ground((25, FIRM_LOAM | {"soil": "Stiff brown CLAY", "liquidity_index": None}), water=1),
        STRIP,
    ),
    "dry loam of no known state": (called("loam", liquidity_index=None), STRIP),
    "log of 10 m": (ground((10, FIRM_LOAM), water=4, under=None), STRIP),
    "half-space of loam": (ground((2, DENSE_SAND), under=FIRM_LOAM), STRIP),
    "below the fill": (ground((1.2, {"soil": "насыпной грунт", "vs": 150}), (25, FIRM_LOAM)), STRIP),
    "far above peat": (buried(15, 16, {"soil": "peat", "vs": 90}), STRIP),
    "not collapsible": (called("суглинок лёссовидный непросадочный, ненабухающий, незасоленный"), STRIP),
    "inorganic": (called("Firm inorganic CLAY, non-swelling, no signs of karst"), STRIP),
    "loess that was tested": (called("loess", collapse_strain=0.004), STRIP),
    "organic matter that was tested": (called("суглинок с примесью органики", organic_content=3), STRIP),
    "gravel with sand": (called("галечник с песчаным заполнителем", DENSE_SAND), STRIP | {"frost_depth": 2}),
    "shed from tables": (
        called("loam", phi=None, cohesion=None, void_ratio=0.65),
        STRIP | {"responsibility": 3},
    ),
    "light load, no density": (called("loam", density=None), STRIP),
    "floor load": (LOAM, STRIP | {"surcharge": 20}),
    "resonant": (LOAM, STRIP | {"building_period": 0.4}),
}


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return on_own_logs(tmp_path_factory.mktemp("town"), OPEN | SOUND)


@pytest.mark.parametrize("name", OPEN)
def test_a_site_that_cannot_be_judged_is_incomplete_and_says_why(found, name):
    sites, checks, _ = found
    row = checks.loc[name].loc[OPEN[name][2]]
    assert (sites["verdict"][name], row["verdict"]) == ("incomplete", "not checked")
    assert "The data give no result" not in row["note"]


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_site_passes(found, name):
    sites, _, _ = found
    assert sites.loc[name, ["verdict", "not_checked"]].tolist() == ["pass", ""]


def test_resonance_is_advice(found):
    sites, checks, _ = found
    assert sites.loc["resonant", ["verdict", "resonance_advice"]].tolist() == ["pass", "resonance likely"]
    assert sites["resonance_advice"]["strip on loam"] == "not assessed"
    assert checks.loc["resonant"].query("advisory").index.tolist() == ["resonance"]


def test_the_soft_layer_takes_the_load_spread_at_two_to_one(found):
    _, checks, _ = found
    row = checks.loc["soft clay under a crust"].loc["soft_layer"]
    # V = 390 kN/m less the effective overburden of 23.05 kPa on 2 m, spread over 2 + 1.6 m.
    assert row["demand"] == approx((390 - 2 * 23.05) / 3.6, rel=1e-3)
    assert row["capacity"] == approx(0.85 * 5.1416 * 12 / 1.15, rel=1e-3)
