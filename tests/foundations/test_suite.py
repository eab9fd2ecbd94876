"""What `check_sites` adds to the single checks: the fields of the map, widths and doubts."""

from dataclasses import replace

import numpy as np
from pytest import approx

from microzone.foundations.shaking import SCREENING_PERIODS
from tests.foundations.cases import resistance_by_hand, saying
from tests.foundations.ground import PAD, checked, column, layer

SHAKEN = {"intensity": 8.0, "category": 0, "spectrum": np.full(len(SCREENING_PERIODS), 0.1)}


def test_the_fields_of_a_site_and_the_checks_that_rest_on_a_provisional_response():
    sites = PAD, {"width": 2, "depth": 2, "load": 200, "seismic_shear": 10}, {"width": 2, "length": 3}
    sites = [site | {"storeys": 5} for site in sites]
    zoning = SHAKEN | {"response_valid": False, "period": 1.0, "period_2": 0.6, "period_3": 0.5}
    ground = column(layer(30, undrained_strength=200), water=2.9)
    checks = checked(ground, *sites, zoning=zoning, pga=0.1)
    fields = checks.pop("fields")
    assert fields["length"] == approx([3, np.nan, 3], nan_ok=True)
    assert fields["screening"].tolist() == [True, False, False]
    assert fields["shallow_water"].all()
    assert not fields["width_found"].any()
    assert np.isnan(fields["resistance"]).tolist() == np.isnan(fields["settlement"]).tolist() == [0, 0, 1]
    doubted = {name: saying(check, "response is provisional") for name, check in checks.items()}
    assert {name: items for name, items in doubted.items() if items} == {
        "seismic_bearing": [0],
        "seismic_undrained": [0],
        "seismic_soft_layer": [0],
        "seismic_sliding": [0],
        "liquefaction": [0, 1, 2],
        "resonance": [0, 1, 2],
    }
    assert checks["seismic_bearing"].doubtful_shaking.tolist() == [True, False, True]
    by_eurocode = checked(ground, *sites, zoning=zoning, pga=0.1, seismic_method="eurocode-8")
    assert saying(by_eurocode["seismic_sliding"], "response is provisional") == [0, 1]


def test_the_width_found_is_the_first_tenth_of_a_metre_at_which_the_resistance_suffices():
    loads = (20, 300, 900)
    sites = [{"depth": 2, "load": load, "settlement_limit": 1} for load in loads]
    checks = checked(column(layer(60)), *sites, {"depth": 2, "load": 3000, "length": 1.25})
    widths = np.arange(3, 101) / 10
    resistance = 1.2 * resistance_by_hand(20, 25, widths, 2)
    by_hand = [widths[load / widths + 40 <= resistance][0] for load in loads]
    assert checks["fields"]["width"][:3] == approx(by_hand)
    assert checks["fields"]["width"][3] <= 1.25
    assert checks["width"].rows().index.tolist() == [3]


def test_a_width_is_found_on_rock_for_seismic_loads_and_again_beside_a_neighbour():
    # On rock, 0.8·R_c·b/1.15 ≥ 1000 + 20·2·b needs b = 1.53 m. In the earthquake, R_c·b/1.15 needs 2.41 m.
    site = {"depth": 2, "load": 1000, "rock_strength": 1000}
    on_rock = checked(column(layer(1)), site, site | {"seismic_load": 2000}, zoning=SHAKEN)
    assert on_rock["fields"]["width"] == approx([1.6, 2.5])

    pad = {"shape": "square", "depth": 2, "load": 900, "settlement_limit": 0.018}
    together = checked(column(layer(60)), pad, pad, pad, xy=[(0, 0), (4, 0), (500, 0)])
    first, second, alone = together["fields"]["width"]
    assert first == second > alone
    assert not together["settlement"].fails.any()


def test_a_lone_footing_is_sized_only_if_the_strength_of_its_ground_is_known():
    site = {"depth": 2, "load": 20}
    assert checked(column(layer(60)), site)["fields"]["width"] == approx([0.3])
    assert np.isnan(checked(column(layer(60, phi=None)), site)["fields"]["width"])


def test_a_site_with_no_log_at_all_has_no_ground():
    ground = column(layer(30), bedrock=False)
    check = checked(replace(ground, log_depth=np.zeros(1)), PAD)["bearing"]
    assert check.rows().note[0] == "Nothing is known of the ground here."
    below_log = checked(column(layer(1), bedrock=False), PAD)["bearing"]
    assert below_log.rows().note[0] == "The base lies below the end of the log."
