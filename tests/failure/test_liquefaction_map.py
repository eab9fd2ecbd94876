"""The map of liquefaction against its soundings."""

import numpy as np
import pytest
import shapely

import microzone as mz
from benchmarks.cones import cones_and_cells
from microzone.features.boreholes import evaluate_logs
from tests.failure.plain import DENSE, LOOSE, REFRACTION, along, open_plain, write_shapes
from tests.town import at

INDEX = "liquefaction_index"


def of_logs(study, name=INDEX):
    return evaluate_logs(study.territory, study.analysis)[name]


def test_a_cell_takes_its_worst_sounding_and_between_two_lies_their_mean(tmp_path):
    study = open_plain(tmp_path, {210: DENSE, 290: LOOSE, 650: DENSE, 1050: LOOSE})
    loose = of_logs(study)[1]
    assert loose > 15
    found = along(study, [250, 650, 1050], INDEX)[INDEX]
    assert found.tolist() == pytest.approx([loose, 0, loose], rel=1e-4)
    # The mean soil, of 25 blows, would not liquefy at all.
    assert along(study, [850], INDEX)[INDEX][0] == pytest.approx(loose / 2, rel=0.1)


def test_a_log_with_no_test_is_no_evidence_and_a_short_one_none_below_its_end(tmp_path):
    short = ["2,150,1900,clay,5,20,20", None]
    study = open_plain(tmp_path, {250: LOOSE, 450: REFRACTION, 650: short, 850: LOOSE})
    loose = of_logs(study)[0]
    found = along(study, [450, 650], [INDEX, "liquefaction_complete"])
    assert found["liquefaction_complete"].all()
    assert 0.8 * loose < found[INDEX][1] < found[INDEX][0] <= loose


def test_a_refraction_point_does_not_clear_untested_sand_but_fast_gravel_needs_no_test(tmp_path):
    sand = ["8,150,1900,sand", "14,450,2000,gravel"]
    study = open_plain(tmp_path, {250: sand, 450: REFRACTION, 650: sand})
    assert along(study, [250, 450], "liquefaction_untested").iloc[:, 0].tolist() == pytest.approx([7, 7])
    on_gravel = along(open_plain(tmp_path, {250: sand[1:]}), [450], [INDEX, "liquefaction_complete"])
    assert on_gravel.iloc[0].tolist() == [0, True]


def test_vs_alone_gives_a_lower_bound_and_never_lowers_what_a_test_shows(tmp_path):
    by_vs = ["8,400,1900,sand", "14,300,2000,clay"]
    study = open_plain(tmp_path, {250: LOOSE, 450: by_vs, 3550: by_vs}, ground_failure={"max_distance": 500})
    found = study.evaluate([at(450, 550), at(3550, 550)], [INDEX, "liquefaction_untested"], caveats=True)
    assert found[INDEX].tolist() == pytest.approx([of_logs(study)[0], 0])
    assert found[f"{INDEX}_caveat"].fillna("").str.startswith("Lower bound").tolist() == [False, True]
    assert found["liquefaction_untested"].tolist() == pytest.approx([0, 7])


def test_one_sounding_speaks_only_nearby_and_for_its_own_unit(tmp_path):
    shapes = [shapely.box(*at(0, 0), *at(1000, 1000)), shapely.box(*at(1000, 0), *at(4000, 1000))]
    geology = {"path": write_shapes(tmp_path / "geology.gpkg", shapes, unit=["river", "terrace"])}
    study = open_plain(tmp_path, {850: LOOSE, 2050: REFRACTION}, geology=geology)
    found = along(study, [250, 450, 950, 1050], [INDEX, "period", "liquefaction_complete"])
    assert found["period"].notna().all()
    assert (
        found[INDEX].notna().tolist() == found["liquefaction_complete"].tolist() == [False, True, True, False]
    )


def test_a_response_beyond_its_range_never_lowers_the_demand(tmp_path):
    on_mud = ["6,150,1900,sand,8", "20,70,1500,clay"]
    strong = {"hazard": {"pga": 0.5}, "response": {"method": "equivalent-linear"}}
    study = open_plain(tmp_path, {250: on_mud}, **strong)
    found = along(study, [250], [INDEX, "pga", "strain_in_range", "liquefaction_simplified"]).iloc[0]
    assert found["pga"] < 0.25
    assert found["liquefaction_simplified"] and not found["strain_in_range"]
    # By hand, at 0.5 g the factor of safety is about 0.28 from 1 to 6 m, whose weight is 41.25.
    assert found[INDEX] == pytest.approx(0.72 * 41.25, rel=0.05)


def test_the_cones_of_oakland_agree_with_their_cells(shared):
    cones = cones_and_cells(mz.open_project(shared.parent / "cases/maps/all-cones.toml"))
    assert len(cones) == 21
    assert (cones["cell"] > cones["cone"] - 0.01).all()
    assert np.median(cones["cell"] - cones["cone"]) < 0.5
    # liquepy gives 26 at the rock's 0.25 g.
    assert cones.loc["ALC017", "cone"] == pytest.approx(26, rel=0.25)
