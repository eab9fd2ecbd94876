"""What must hold of the verdict of any site, over seeded random sites that are read as a user's are."""

import numpy as np
import pandas as pd
import pytest

from tests.foundations.town import ground, on_own_logs

SITE_COUNT = 60
PROPERTIES = (
    "soil",
    "density",
    "phi",
    "cohesion",
    "modulus",
    "liquidity_index",
    "undrained_strength",
    "spt_n",
    "water_depth",
)
WEAKENED = {"phi": 0.8, "cohesion": 0.5, "modulus": 0.5, "density": 0.95, "spt_n": 0.3}


def random_soil(between, name):
    soil = {"soil": name, "vs": between(180, 400), "density": between(1700, 2100)}
    if name.endswith(("sand", "gravel")):
        strength = {"phi": between(26, 40), "cohesion": between(0, 4), "spt_n": round(between(3, 45))}
        return soil | strength | {"modulus": between(12, 60)}
    # No soil is weaker than when it is remoulded (Wroth and Wood 1978).
    liquidity_index = between(0.1, 0.9)
    undrained_strength = between(1, 4) * 170 * np.exp(-4.6 * liquidity_index)
    strength = {"phi": between(10, 26), "cohesion": between(8, 50), "undrained_strength": undrained_strength}
    return soil | strength | {"modulus": between(4, 35), "liquidity_index": liquidity_index}


def random_site(random):
    def between(low, high):
        return round(random.uniform(low, high), 2)

    names = random.choice(["loam", "clay", "sandy loam", "medium sand", "fine sand", "gravel"], 3)
    bottoms = np.cumsum([between(1, 4), between(1, 5), 25]).round(2)
    layers = [(bottom, random_soil(between, name)) for bottom, name in zip(bottoms, names, strict=True)]
    width = between(1, 2.5)
    length = width + between(0.1, 3)
    load = width * length * between(40, 240)
    site = {
        "width": width,
        "length": length,
        "depth": between(1, 2.5),
        "load": load,
        "frost_depth": between(0, 1.5),
    }
    levers = {
        "moment": 0.1 * width,
        "moment_long": 0.1 * length,
        "shear": 0.15,
        "seismic_moment": 0.1 * width,
    }
    site |= {name: load * between(0, lever) * random.integers(2) for name, lever in levers.items()}
    site["seismic_shear"] = load * between(0, 0.12)
    return layers, random.choice([between(0, 6), 30]), site


def variants(layers, water, site):
    """A site as it is, and changed in each way, by the name of the change."""
    log = ground(*layers, water=water)
    tops = [0, *(bottom for bottom, _ in layers)]
    halves = [
        (depth, soil)
        for top, (bottom, soil) in zip(tops, layers, strict=False)
        for depth in (round(0.7 * top + 0.3 * bottom, 3), bottom)
    ]
    turned = {"width": "length", "length": "width", "moment": "moment_long", "moment_long": "moment"}
    # The shear and the seismic moment have no column for the length, so they stay as they are.
    found = {
        "as it is": (log, site),
        "split": (ground(*halves, water=water), site),
        "turned": (log, {turned.get(name, name): value for name, value in site.items()}),
    }
    for name in PROPERTIES:
        without = [(bottom, soil | {name: None}) for bottom, soil in layers]
        found[f"no {name}"] = (ground(*without, water=None if name == "water_depth" else water), site)
    for name, factor in WEAKENED.items():
        weaker = [
            (bottom, soil | {name: round(factor * soil.get(name, np.nan), 2)}) for bottom, soil in layers
        ]
        found[f"less {name}"] = (ground(*weaker, water=water), site)
    return found


@pytest.fixture(scope="module", params=[(1, "intensity = 5"), (2, "intensity = 7"), (3, "pga = 0.1")])
def results(request, tmp_path_factory):
    """The layer `sites` and the table `checks`, indexed by the change and then by the site's number."""
    seed, hazard = request.param
    random = np.random.default_rng(seed)
    cases = {}
    for number in range(SITE_COUNT):
        cases |= {f"{change}/{number}": case for change, case in variants(*random_site(random)).items()}
    sites, checks, _ = on_own_logs(tmp_path_factory.mktemp("random"), cases, hazard)
    checks = checks.reset_index("check")
    for table in (sites, checks):
        table.index = table.index.str.split("/", expand=True)
    assert set(sites.loc["as it is", "verdict"]) == {"pass", "incomplete", "fail"}
    return sites, checks.sort_index(kind="stable")


def test_removing_a_property_never_turns_a_site_into_a_pass(results):
    sites, _ = results
    passes = (sites["verdict"] == "pass").unstack(0)
    for name in PROPERTIES:
        assert not (passes[f"no {name}"] & ~passes["as it is"]).any(), name


@pytest.mark.parametrize("change", ["split", "turned"])
def test_splitting_the_layers_or_turning_the_footing_changes_nothing(results, change):
    _, checks = results
    compared = ["check", "verdict", "demand", "capacity"]
    pd.testing.assert_frame_equal(checks.loc[change, compared], checks.loc["as it is", compared], rtol=1e-4)


def test_a_weaker_soil_never_raises_the_resistance(results):
    sites, _ = results
    resistance = sites["resistance"].unstack(0)
    for name in WEAKENED:
        assert not (resistance[f"less {name}"] > resistance["as it is"] * (1 + 1e-9)).any(), name
    assert (resistance["less phi"] < resistance["as it is"]).all()
