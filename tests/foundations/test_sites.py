"""Sites from the project file to the GeoPackage, the workbook and the sheet."""

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import microzone as mz
from microzone.errors import InputError
from microzone.features import sites as stage
from microzone.views.sheets import write_site_sheet
from tests.support import raster_at, read_layer, write_files

X, Y = 400_000, 4_515_000
HEADER = "borehole,x,y,thickness,vs,density,soil,liquidity_index,phi,cohesion,modulus,water_depth\n"
LAYERS = HEADER + "".join(
    f"{name},{X + east},{Y + north},30,260,1900,loam,0.3,{phi},25,18,6\n{name},,,,1200,2300,rock,,,,,\n"
    for name, east, north, phi in (("A", 0, 0, 20), ("B", 400, 0, 24), ("C", 0, 400, 22))
)
PROJECT = """
crs = "EPSG:32638"
[boreholes]
path = "layers.csv"
[grid]
cell_size = {cell_size}
[hazard]
{hazard}
[sites]
path = "{path}"
defaults = {{ {defaults} }}
"""
ODD_NAME = '=1+1 <b>"Дом"'
SITES = f"""site,x,y,borehole,width,length,depth,load,moment,storeys
"=1+1 <b>""Дом""\",{X + 50},{Y + 50},,2,3,2,600,,14
007,,,B,2,3,2,600,,14
tipping,{X + 150},{Y + 50},,2,3,2,600,5000,14
sized,{X + 50},{Y + 150},,,,1.5,300,,14
bare,{X + 150},{Y + 150},,,,,,,
far,{X + 90_000},{Y},,2,3,2,600,,14
"""


def project(folder, sites=SITES, layers=LAYERS, **changes):
    settings = {
        "cell_size": 0,
        "hazard": "intensity = 7",
        "path": "sites.csv",
        "defaults": "frost_index = 20, seismic_shear = 20",
    }
    files = {"project.toml": PROJECT.format(**settings | changes), "layers.csv": layers, "sites.csv": sites}
    return write_files(folder, files)


def results(path):
    study = mz.open_project(path)
    layers = stage.site_tables(study.territory, study.analysis, study.features.sites)
    return layers["sites"].set_index("site"), layers["checks"].set_index(["site", "check"])


def test_a_run_gives_verdicts_a_map_and_a_workbook_whatever_one_site_does(tmp_path, cli):
    out = tmp_path / "out"
    assert cli("run", project(tmp_path, cell_size=100), "--out", out).code == 0
    sites, checks = read_layer(out, "sites").set_index("site"), read_layer(out, "checks")
    verdicts = {ODD_NAME: "pass", "007": "pass", "tipping": "fail", "sized": "pass"}
    assert sites["verdict"].to_dict() == verdicts | {"bare": "incomplete", "far": "incomplete"}
    assert " ".join(checks).endswith(
        "check demand capacity unit utilisation verdict clause note shaking_valid advisory"
    )
    assert set(checks[checks["site"] == "far"]["verdict"]) == {"not checked"}
    assert (checks[checks["verdict"] == "not checked"]["note"] != "").all()
    units = checks.groupby("check")["unit"].first()
    assert units[["resistance", "settlement", "bearing"]].tolist() == ["kPa", "m", "kN"]

    # Table 5.5 at 24°, for borehole B.
    weight = 1.9 * 9.80665
    assert sites["resistance"]["007"] == pytest.approx(
        1.2 * (0.72 * 2 * weight + 3.87 * 2 * weight + 6.45 * 25), 1e-3
    )
    assert sites["width_found"]["sized"] and np.isnan(sites["period"]["far"])
    assert 250 < raster_at(out, "allowable_pressure", (X + 50, Y + 50))[0] < 350
    assert raster_at(out, "liquefaction_index", (X + 50, Y + 50)) == [0]

    sheet = openpyxl.load_workbook(out / "checks.xlsx")["checks"]
    assert sheet.max_row == len(checks) + 1
    assert (sheet["A2"].value, sheet["A2"].data_type) == (ODD_NAME, "s")
    assert sheet["C2"].value == pytest.approx(checks["demand"][0], 1e-5)
    assert "007" in [cell.value for cell in sheet["A"]]
    again = pd.read_excel(out / "checks.xlsx", "checks", engine="calamine", dtype={"site": str})
    assert again["site"].tolist() == checks["site"].tolist()
    np.testing.assert_allclose(again["utilisation"], checks["utilisation"], 1e-5)


def test_a_sheet_has_the_numbers_of_the_run_with_neighbours_and_in_any_batch(tmp_path, monkeypatch):
    path = project(tmp_path, SITES + f"beside,{X + 53},{Y + 50},,,,2,400,,14\n", defaults="frost_index = 20")
    _, checks = results(path)
    monkeypatch.setattr(stage, "_SITES_AT_ONCE", 2)
    pd.testing.assert_frame_equal(results(path)[1], checks, check_exact=True)
    study = mz.open_project(path)
    rows = write_site_sheet(study, ODD_NAME, tmp_path / "sheet.html")
    np.testing.assert_array_equal(rows["demand"], checks.loc[ODD_NAME]["demand"])
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert "Neighbouring footings" in page and "[sites] defaults" in page and "&lt;b&gt;&#34;Дом" in page
    for name in ("tipping", "bare", "far"):
        write_site_sheet(study, name, tmp_path / "sheet.html")
    assert "Nothing is known of the ground" in (tmp_path / "sheet.html").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="no site is named"):
        write_site_sheet(study, "7", tmp_path / "sheet.html")


def test_a_footprint_gives_its_raft_and_keeps_its_shape(tmp_path):
    footprint = shapely.affinity.rotate(shapely.box(X + 50, Y + 50, X + 62, Y + 80), 30)
    gpd.GeoDataFrame({"Height": [30.0]}, geometry=[footprint], crs=32638).to_crs(4326).to_file(
        tmp_path / "b.gpkg"
    )
    sites, checks = results(
        project(tmp_path, path="b.gpkg", defaults='shape = "raft", depth = 2, load = 36000')
    )
    raft = sites.loc["1", ["width", "length", "building_period"]]
    assert raft.tolist() == pytest.approx([12, 30, 0.7], 1e-4)
    assert sites.area["1"] == pytest.approx(360) and checks["demand"]["1", "resistance"] == pytest.approx(140)


def test_a_russian_table_with_units_reads_as_the_plain_one(tmp_path):
    plain = results(project(tmp_path, "site,borehole,shape,width,depth,load\n1,A,square,1.8,2,490.3325\n"))[1]
    russian = "Здание;Скважина;Тип фундамента;Ширина, мм;Глубина заложения, м;Нагрузка, тс\n"
    russian += "1;A;Квадратный;1800;2,0;50\n"
    pd.testing.assert_frame_equal(results(project(tmp_path, russian))[1], plain)


def test_an_acceleration_alone_chooses_eurocode_8_and_a_response_gives_the_stress(tmp_path):
    hazard = 'pga = 0.15\n[response]\nmethod = "equivalent-linear"'
    layers = LAYERS.replace("liquidity_index", "spt_n").replace("loam,0.3", "sand,25")
    sites, checks = results(project(tmp_path, layers=layers, hazard=hazard))
    assert checks["clause"]["007", "seismic_bearing"] == "EN 1998-5 annex F"
    assert "from the site response" in checks["note"]["007", "liquefaction"]
    assert sites["period_lengthened"]["007"] > 1.05 * sites["period"]["007"]


def test_logs_without_strength_or_water_give_no_foundation_maps(tmp_path):
    layers = "".join(",".join(line.split(",")[:6]) + "\n" for line in LAYERS.splitlines())
    assert not {"allowable_pressure", "liquefaction_index"} & set(
        mz.open_project(project(tmp_path, layers=layers)).fields
    )


@pytest.mark.parametrize(
    ("sites", "defaults", "message"),
    [
        ("site,borehole\n1,A\n1,B\n", "", "row 3: site 1 comes twice"),
        ("site,borehole\n1,Z\n", "", "row 2: borehole Z is not in the project"),
        ("site,x,y,load\n1,,,5\n", "", "row 2: site 1 has no position"),
        ("site,borehole,width\n1,A,-2\n", "", 'row 2: width "-2'),
        ("site,borehole,shape\n1,A,pile\n", "", 'row 2: shape "pile" is not known'),
        ("site,borehole\n", "", "no rows"),
        ("site,borehole\n1,A\n", "wide = 2", "wide under [sites] defaults"),
        ("site,borehole\n1,A\n", "settlement_limit = 10", "[sites] defaults: settlement_limit"),
    ],
)
def test_bad_sites_get_a_message(tmp_path, cli, sites, defaults, message):
    stopped = cli("run", project(tmp_path, sites, defaults=defaults), "--out", tmp_path / "out")
    assert stopped.code == 2 and message in " ".join(stopped.err.split())


def test_the_demo_holds_the_gyumri_case(demo):
    verdicts = read_layer(demo, "checks").set_index(["site", "check"])["verdict"]
    assert (
        verdicts["Centre block", "resonance"] == "fail" and verdicts["Marmashen block", "resonance"] == "pass"
    )
    assert set(read_layer(demo, "sites")["verdict"]) == {"pass", "incomplete", "fail"}
