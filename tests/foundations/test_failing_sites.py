"""Unsafe sites fail. The figures beside each are worked out by hand."""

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
    called,
    ground,
    on_own_logs,
)

# Each has its log, its row, the check that it fails, and that check's demand and capacity if they are known.
FAILING = {
    # 9.807·5.5·600 against 0.9·(9000 + 20·0.5·600)/1.15.
    "empty tank": (
        WET_SAND,
        RAFT | {"depth": 6, "basement_depth": 5.5, "load": 9000},
        "uplift",
        32_362,
        11_739,
    ),
    "anchor block": (ROCK, PAD | {"load": -200}, "uplift", 200, 0.9 * 120 / 1.15),
    "anchor block, only just held": (LOAM, PAD | {"load": -110}, "uplift", 110, 0.9 * 120 / 1.15),
    # 1.2·490 against 0.8·0.9·500·1/1.15.
    "tipping on rock": (
        ROCK,
        PAD | {"load": 380, "moment": 490, "load_factor": 1.2},
        "overturning",
        588,
        313.04,
    ),
    "tipping along, on rock": (ROCK, PAD | {"load": 380, "moment_long": 400}, "overturning", 400, 313.04),
    "tipping under water": (
        ground((30, GRANITE), water=0),
        PAD | {"depth": 3, "load": 20, "moment": 100},
        "overturning",
    ),
    "chimney that lifts off": (
        STIFF_SAND,
        CHIMNEY | {"moment": 17_000},
        "lift_off",
        6 * 17_000 / 8840 / 8,
        0.6,
    ),
    "slender block": (
        STIFF_SAND,
        RAFT | {"width": 10, "length": 10, "load": 20_000, "moment": 35_000, "storeys": 16},
        "lift_off",
    ),
    "tall chimney": (
        ground((40, FIRM_LOAM | {"modulus": 18})),
        CHIMNEY | {"moment": 6500, "height": 180},
        "tilt",
        None,
        1 / 360,
    ),
    "tower on soft ground": (
        ground((40, FIRM_LOAM | {"modulus": 2})),
        CHIMNEY | {"load": 9000, "height": 90},
        "tilt",
    ),
    "moment on weak ground": (
        ground((25, FIRM_LOAM | {"phi": 12, "cohesion": 12})),
        STRIP | {"load": 60, "moment": 22},
        "lift_off",
    ),
    "unheated basement": (LOAM, BASEMENT | {"frost_depth": 1.5}, "frost", 1.65, 0.5),
    "cold basement": (LOAM, BASEMENT | {"frost_depth": 1.5, "room_temperature": -5}, "frost", 1.5, 0.5),
    "heaving sand": (
        called("песок средней крупности пучинистый", DENSE_SAND),
        STRIP | {"frost_depth": 2},
        "frost",
    ),
    # d_1 = 0.6·22/11.77 and d_b = 0, with the guide's factors at f = 1.
    "wide basement": (
        ground(
            (60, SOFT_CLAY | {"density": 1950, "phi": 18, "cohesion": 20, "liquidity_index": 0.4}), water=1
        ),
        {"shape": "raft", "width": 24, "length": 40, "depth": 4, "load": 170_000}
        | {"basement_depth": 3.4, "floor_thickness": 0.6, "pore_pressure_ratio": 1},
        "resistance",
        None,
        137.7,
    ),
    # (347.5 − 55.9)·0.313 + 95.
    "backfilled pit": (
        ground((5.1, DENSE_SAND), (25, SOFT_CLAY | {"density": 1800, "phi": 4, "cohesion": 8, "modulus": 5})),
        PAD | {"depth": 3, "load": 1150, "pit_width": 20, "pit_length": 40},
        "weak_layer",
        186.2,
        165.3,
    ),
    "half-space of clay": (
        ground(
            (5, FIRM_LOAM | {"phi": 22, "cohesion": 25, "modulus": 18}),
            water=60,
            under=STIFF_CLAY | {"density": 2050},
        ),
        RAFT | {"length": 40, "load": 240_000},
        "settlement",
        0.182,
        0.1,
    ),
    "half-space of weak marl": (
        ground((5, FIRM_LOAM), under={"soil": "marl", "vs": 600, "modulus": 15}),
        RAFT | {"load": 160_000},
        "settlement",
    ),
    # 650/4.5 + 30 + 230/(3·1.5²/6) against 1.2·R.
    "sides swapped": (
        LOAM,
        {"width": 3, "length": 1.5, "depth": 1.5, "load": 650, "moment_long": 230},
        "edge_pressure",
        381.7,
        306.8,
    ),
    "stored goods": (LOAM, STRIP | {"load": 290, "surcharge": 40}, "resistance", 290 / 1.5 + 70, None),
    "embankment": (ground((40, FIRM_LOAM | {"modulus": 8})), STRIP | {"surcharge": 90}, "settlement"),
    "loose sand": (
        called("песок средней крупности рыхлый", DENSE_SAND, phi=30, cohesion=0),
        STRIP | {"load": 330},
        "resistance",
        250,
        188.2,
    ),
    "sand of three blows": (
        called("medium sand", DENSE_SAND, phi=30, cohesion=0, spt_n=3),
        STRIP | {"load": 330},
        "resistance",
        250,
        188.2,
    ),
    "gravel with soft filler": (
        called("гравийный грунт с суглинистым заполнителем мягкопластичным", DENSE_SAND),
        STRIP | {"frost_depth": 2},
        "frost",
        2.2,
        1.5,
    ),
    "GC": (called("GC", DENSE_SAND), STRIP | {"frost_depth": 2}, "frost", 2.2, 1.5),
    "soft clay above the water": (
        ground((25, SOFT_CLAY | {"undrained_strength": 15})),
        STRIP | {"load": 120},
        "undrained_bearing",
    ),
    # These loads are checked although the intensity is only 5. The first has e = 1200/920 over b/2.
    "overturned by its seismic loads": (
        SAND,
        PAD | {"load": 800, "seismic_shear": 100, "seismic_moment": 1200},
        "seismic_bearing",
    ),
    "slid by its seismic loads": (SAND, PAD | {"seismic_shear": 700}, "seismic_sliding"),
    "lifted by its seismic loads": (
        SAND,
        PAD | {"seismic_load": -200, "seismic_shear": 0},
        "seismic_bearing",
    ),
    # 0.8·2·35/1.15.
    "undrained in the earthquake": (
        ground((25, SOFT_CLAY | {"vs": 260, "phi": 24, "modulus": 14, "undrained_strength": 35}), water=1),
        STRIP | {"width": 2, "seismic_load": 360, "seismic_shear": 85},
        "seismic_sliding",
        85,
        48.7,
    ),
}


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return on_own_logs(tmp_path_factory.mktemp("town"), FAILING)


@pytest.mark.parametrize("name", FAILING)
def test_an_unsafe_site_fails(found, name):
    sites, checks, _ = found
    _, _, check, *figures = FAILING[name]
    row = checks.loc[name].loc[check]
    assert (sites["verdict"][name], row["verdict"]) == ("fail", "fail")
    for column, by_hand in zip(("demand", "capacity"), figures, strict=False):
        assert by_hand is None or row[column] == approx(by_hand, rel=3e-3)
