"""AGS4 and GEF files made for the purpose. All are synthetic."""

import contextlib
import importlib.util
import sys

import pytest
from hypothesis import given

from microzone.errors import InputError
from tests.inputs.projects import layers_of, load, refusal, said
from tests.inputs.test_tables import DAMAGE, damaged
from tests.support import require


@pytest.fixture(autouse=True)
def _extras():
    require(all(map(importlib.util.find_spec, ("python_ags4", "pygef"))), "the ags and gef extras")


def group(name, headings, units, *rows):
    lines = [
        ["GROUP", name],
        ["HEADING", *headings.split()],
        ["UNIT", *units],
        *(["DATA", *row] for row in rows),
    ]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines) + "\r\n"


LOG = group(
    "LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GREF", ["", "m", "m", ""], ["007", 451000, 206000, "OSGB"]
)
LOG += group(
    "GEOL",
    "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC",
    ["", "m", "m", ""],
    ["007", 0, 2, "Soft grey sandy CLAY with gravel. [ALLUVIUM]"],
    ["007", 2, 6, "Dense brown clayey GRAVEL of limestone."],
)
TESTED = LOG + group(
    "ISPT",
    "LOCA_ID ISPT_TOP ISPT_MAIN ISPT_NVAL ISPT_ERAT",
    ["", "m", "", "", "%"],
    ["007", 2, 20, 20, 72],
    ["007", 5, 41, "", 6],
)
TESTED += group("LDEN", "LOCA_ID SAMP_TOP SPEC_DPTH LDEN_BDEN", ["", "m", "m", "Mg/m3"], ["007", 1, "", 1.75])
GEF = """#GEFID= 1, 1, 0
#COLUMN= 3
#COLUMNINFO= 1, m, penetration length, 1
#COLUMNINFO= 2, MPa, qc, 2
#COLUMNINFO= 3, MPa, fs, 3
#COLUMNSEPARATOR= ;
#REPORTCODE= GEF-CPT-Report, 1, 1, 2
#TESTID= S1
#XYID= 31000, 136000, 456000
#ZID= 31000, 1.0
#EOH=
""" + "".join(f"{step / 10};8.0;0.05\n" for step in range(1, 21))
BORE = """#GEFID= 1, 1, 0
#COLUMN= 2
#COLUMNINFO= 1, m, Laag van, 1
#COLUMNINFO= 2, m, Laag tot, 2
#COLUMNSEPARATOR= ;
#RECORDSEPARATOR= !
#REPORTCODE= GEF-BORE-Report, 1, 0, 0
#TESTID= B1
#XYID= 31000, 136000, 456000
#ZID= 31000, 1.0
#EOH=
0.0;1.5;'Kz1';!
1.5;3.0;'Vm';!
3.0;8.0;'Zs1';!
"""


def test_a_log_of_descriptions_alone_is_mapped_as_assumed(tmp_path):
    study = load(tmp_path, {"a.ags": LOG}, crs="")
    assert study.crs.to_epsg() == 27700
    assert list(study.layers["unit"]) == ["Alluvium", ""]
    assert list(study.evidence.logs.layer_property("vs_source")) == [2, 2]
    assert 80 < study.layers["vs"][0] < 130 < study.layers["vs"][1] < 260


def test_ags_tests_with_their_units_energy_and_refusals(tmp_path):
    study = load(tmp_path, {"a.ags": TESTED}, crs="")
    assert list(study.layers["spt_n"][1:]) == [24, 50]
    assert study.layers["density"][0] == 1750
    assert 'hammer_energy "6" is not possible' in said(study)


def test_a_fault_in_an_ags_log_has_its_group_and_line(tmp_path):
    starts_deep = LOG.replace('"0","2"', '"2.5","3"').replace('"2","6"', '"3","6"')
    assert "group GEOL, row 9: 007 has a gap from 0 to 2.5 m" in refusal(tmp_path, {"a.ags": starts_deep})


def test_ags4_weathering_grades_place_rockhead(tmp_path):
    log = LOG.replace("Dense brown clayey GRAVEL of limestone", "Strong GRANITE")
    grades = [["007", 2, 3, "II"], ["007", 3, 4.5, "V"], ["007", 4.5, 6, "III"]]
    log += group("WETH", "LOCA_ID WETH_TOP WETH_BASE WETH_WETH", ["", "m", "m", ""], *grades)
    assert load(tmp_path, {"a.ags": log}, crs="").evidence.logs.bedrock_depth[0] == 4.5


def test_a_heading_that_stands_in_for_another_keeps_its_own_unit(tmp_path):
    readings = [["007", 1, 4, 4100], ["007", 2, 5, ""]]
    log = LOG + group("SCPT", "LOCA_ID SCPT_DPTH SCPT_RES SCPT_QT", ["", "m", "MN/m2", "kN/m2"], *readings)
    assert set(load(tmp_path, {"a.ags": log}, crs="").layers["cone_resistance"].dropna()) == {4.1, 5}


def test_a_missing_extra_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygef", None)
    assert 'pip install "microzone[gef]"' in refusal(tmp_path, {"a.gef": GEF})


def test_gef_soundings_and_boreholes(tmp_path):
    layers = layers_of(tmp_path, {"a.gef": GEF, "b.gef": BORE}).groupby("borehole")
    assert layers.get_group("S1")["sleeve_friction"].to_numpy() == pytest.approx(50)
    assert list(layers.get_group("B1")["soil"]) == ["clay", "peat", "sand"]


@pytest.mark.parametrize(("name", "text"), [("a.ags", TESTED), ("a.gef", GEF)], ids=["ags", "gef"])
@given(DAMAGE)
def test_damage_raises_only_our_own_error(tmp_path, name, text, damage):
    with contextlib.suppress(InputError):
        assert (load(tmp_path, {name: damaged(text.encode(), damage)}, crs="").layers["vs"] > 0).all()
