"""Seismic bearing and sliding, and resonance."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import microzone as mz
from microzone.basis import DepthBasis
from microzone.foundations.shaking import SCREENING_PERIODS
from tests.calculator import follow
from tests.foundations.ground import PAD, SAND, checked, column, continued, layer, printed, row
from tests.support import ROOT

GROUND = column(layer(2, weight=17), layer(40, phi=26, cohesion=5))
STRIP = {"width": 3, "depth": 2, "load": 600, "seismic_load": 1080, "seismic_shear": 0}
AT_8 = {"intensity": 8.0, "category": 1}
CHART = [(20, 8.2, 16.8), (30, 8.2, 16.8)]


def test_the_sp22_strip_with_and_without_uplift():
    sites = [STRIP | {"seismic_moment": moment} for moment in (0, 300, 900, 1300)]
    check = checked(GROUND, *sites, zoning=AT_8, seismic_chart=CHART)["seismic_bearing"]
    # The example reads F1 as 12 from the chart, where its closed form is 11.854.
    near = 11.854 * 34 + 10.854 * 5 / np.tan(np.radians(26))
    far, lifted = near + 782.1 - 520.8, near + 716.8 - 520.8
    ultimate = [1.5 * (near + far), 3 * far / 1.5, 0.5 * 2.25 * lifted]
    assert check.capacity[:3] == approx(0.8 * np.array(ultimate) / 1.15, rel=3e-4)
    assert check.rows().verdict.tolist() == ["pass", "fail", "fail", "fail"]
    assert "third of the width" in check.rows().note[3]
    bare = row("seismic_bearing", GROUND, sites[0], zoning=AT_8)
    assert bare.capacity == approx(0.8 * 3 * near / 1.15, rel=3e-4) and "lower bound" in bare.note


def test_sp22_sliding_loses_friction_with_intensity():
    for intensity, loss in ((6.5, 2), (8.4, 4), (8.5, 7)):
        found = row(
            "seismic_sliding", GROUND, STRIP | {"seismic_shear": 100}, zoning=AT_8 | {"intensity": intensity}
        )
        assert found.capacity == approx(0.8 * (1200 * np.tan(np.radians(26 - loss)) + 15) / 1.15)


def test_the_section_applies_from_intensity_7_to_9_and_wherever_seismic_loads_are_given():
    weak = checked(GROUND, PAD, STRIP, zoning=AT_8 | {"intensity": 6.4})["seismic_bearing"]
    assert weak.rows().index.tolist() == [1]
    sites = STRIP | {"seismic_load": 500}, STRIP | {"seismic_load": 5000}
    strong = checked(GROUND, *sites, zoning=AT_8 | {"intensity": 9.6})["seismic_bearing"]
    assert strong.rows().verdict.tolist() == ["not checked", "fail"]
    assert row("seismic_bearing", GROUND, STRIP).verdict == "not checked"


def test_screening_reads_the_sites_spectrum_and_says_what_it_is():
    zoning = AT_8 | {"spectrum": 0.3 / SCREENING_PERIODS}
    own = row("seismic_sliding", GROUND, PAD | {"building_period": 0.6}, zoning=zoning)
    assert own.demand == approx(0.5 / 2.5 * 1200, rel=0.005) and "screening estimate" in own.note
    assert row("seismic_sliding", GROUND, PAD, zoning=zoning).demand == approx(6 / 2.5 * 1200)
    assert "screening" not in row("seismic_bearing", GROUND, STRIP, zoning=zoning).note


@pytest.mark.parametrize("name", ["seismic_bearing", "seismic_sliding"])
def test_a_footing_fails_by_its_own_loads_but_not_by_estimated_ones(name):
    zoning = AT_8 | {"spectrum": np.full(len(SCREENING_PERIODS), 2.0)}
    own = {"seismic_shear": 960, "seismic_moment": 1920}
    sites = PAD, PAD | own, PAD | {"load": 9000, "shear": 4000}
    rows = checked(GROUND, *sites, zoning=zoning)[name].rows()
    assert rows.verdict.tolist() == ["not checked", "fail", "fail"]
    assert (rows.demand[0], rows.capacity[0]) == approx((rows.demand[1], rows.capacity[1]))
    assert "seismic_shear" in rows.note[0] and "outside the footing" not in rows.note[0]


def test_a_width_is_found_for_given_seismic_loads_but_not_for_estimated_ones():
    zoning = AT_8 | {"spectrum": np.full(len(SCREENING_PERIODS), 2.0)}
    site = {"depth": 2, "load": 300}
    static = checked(GROUND, site)["fields"]["width"][0]
    found = checked(GROUND, site, site | {"seismic_moment": 200}, zoning=zoning)
    assert found["fields"]["width"][0] == static < found["fields"]["width"][1]
    assert found["width"].rows().empty


def test_annex_f_reaches_the_static_capacity_under_a_central_load():
    limit = (np.pi + 2) * 70 * 2 / 1.4
    strip = {"width": 2, "depth": 0, "load": 1, "seismic_shear": 0}
    sites = [strip | {"seismic_load": share * limit} for share in (0.5, 1.01)]
    ground = column(layer(40, undrained_strength=70))
    check = checked(ground, *sites, pga=1e-9, seismic_method="eurocode-8", model_factor=1)["seismic_bearing"]
    assert check.demand == approx([0.5, 1.01]) and check.fails.tolist() == [False, True]


def test_annex_f_on_dry_sand_by_hand():
    site = {"width": 2.5, "depth": 0, "load": 200, "seismic_shear": 30, "seismic_moment": 20}
    checks = checked(column(layer(40, SAND, phi=36)), site, pga=0.2, seismic_method="eurocode-8")
    tangent = np.tan(np.radians(36)) / 1.25
    depth_factor = np.exp(np.pi * tangent) * np.tan(np.pi / 4 + np.arctan(tangent) / 2) ** 2
    limit = 0.5 * 18 * 0.9 * 2.5**2 * 2 * (depth_factor - 1) * tangent
    n, v, m, f = 1.15 * 200 / limit, 1.15 * 30 / limit, 1.15 * 20 / 2.5 / limit, 0.2 / tangent
    top = ((1 - 0.41 * f) * 2.9 * v) ** 1.14 + ((1 - 0.32 * f) * 2.8 * m) ** 1.01
    assert checks["seismic_bearing"].demand[0] == approx(
        top / (n**0.92 * ((1 - 0.96 * f) ** 0.39 - n) ** 1.25)
    )
    assert checks["seismic_sliding"].capacity[0] == approx(200 * tangent)


def resonance(name, *sites, **zoning):
    table = pd.read_csv(ROOT / "data" / "khachiyan_columns.csv")
    layers = table[table["borehole"] == name][["thickness", "vs", "density"]].to_dict("records")
    periods = mz.natural_periods(column(*layers), modes=3)[0]
    zoning |= dict(zip(("period", "period_2", "period_3"), periods, strict=True))
    return checked(column(layer(40)), *sites, zoning=zoning)["resonance"]


SERIES_111 = [
    *({"building_period": period} for period in np.arange(55, 76) / 100),
    {"storeys": 9},
    {"height": 27},
]


def test_the_blocks_that_fell_in_gyumri_are_flagged_there_and_not_on_thin_soil():
    deep = resonance("gyumri-centre", *SERIES_111).rows()
    assert set(deep.verdict) == {"fail"} and "second mode" in deep.note.iloc[-1]
    assert set(resonance("marmashen", *SERIES_111).rows().verdict) == {"pass"}
    panel_blocks = resonance("gyumri-centre", {"building_period": 0.375})
    assert panel_blocks.utilisation[0] < deep.utilisation.iloc[-1]


def test_the_first_period_sweeps_up_to_the_lengthened_one():
    check = resonance("marmashen", {"building_period": 0.6}, {"building_period": 1.2}, period_lengthened=0.8)
    assert check.fails.tolist() == [True, False] and printed(check, "r", 1) == approx(1.5)


@pytest.mark.parametrize(
    ("basis", "verdicts"),
    [
        (DepthBasis.DEEP_LOGS, ["pass", "not checked", "fail", "not checked"]),
        (DepthBasis.GENERIC_PROFILE, ["pass", "not checked", "not checked", "not checked"]),
    ],
)
def test_above_unseen_bedrock_only_the_logged_soil_can_clear_a_building(basis, verdicts):
    # A uniform layer has the periods 4H/Vs over 1, 3 and 5: the third is 0.2 s for the log, and 1 s in all.
    log = column(layer(65), bedrock=False)
    ground = continued(log, [{"thickness": 260, "vs": 260}], depth_basis=np.array([basis]))
    sites = [{"building_period": period} for period in (0.1, 0.3, 5, 20)]
    check = checked(ground, *sites, zoning={"period": 5, "period_2": 5 / 3, "period_3": 1})["resonance"]
    assert check.rows().verdict.tolist() == verdicts
    assert check.capacity[0] == approx(2)
    assert follow(check.working, 0)
