"""The required studies of a plain with loose sand in the west, a fault, and the user's karst."""

import pytest
import shapely

from microzone.errors import InputError
from tests.failure.plain import open_plain, write_shapes
from tests.support import read_layer, read_raster
from tests.town import at

HEADER = "site,x,y,borehole,width,depth,load,seismic_shear"
LOOSE = ["8,150,1900,sand,5,30,0,4", "14,300,2000,clay,,20,40"]
DENSE = ["22,400,1900,sand,50,38,0,3"]
# Each has its metres east, and its borehole.
SITES = {"loose": (300, ""), "own log": (330, "B3050"), "fault": (2560, "B3050"), "karst": (3550, "B3050")}
SITES |= {"clear": (3080, ""), "far": (1750, "")}


def box(west, east):
    return shapely.box(*at(west, 500), *at(east, 600))


def fault_line(east):
    return shapely.LineString([at(east, -200), at(east, 1200)])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    rows = [
        f"{name},{at(east, 550)[0]},{at(east, 550)[1]},{log},2,1.5,100,5"
        for name, (east, log) in SITES.items()
    ]
    (folder / "sites.csv").write_text("\n".join([HEADER, *rows]))
    faults = write_shapes(
        folder / "faults.gpkg",
        [fault_line(2500), fault_line(3900)],
        name=["Great", "Small"],
        magnitude=[8.5, None],
        setback=[None, 20],
    )
    karst = write_shapes(folder / "karst.gpkg", [box(3500, 3600)], reason=["Sinkholes"])
    plots = [box(200, 2400), box(3400, 3500), box(3450, 3890)]
    study = open_plain(
        folder,
        {250: LOOSE, 3050: DENSE},
        water=3.5,
        sites={"path": "sites.csv"},
        parcels={"path": write_shapes(folder / "plots.gpkg", plots)},
        hazard={"faults": faults},
        groundwater={"rise": 2},
        ground_failure={"studies": [karst], "max_distance": 600},
    )
    return study.compute(folder / "out")


def test_each_hazard_has_its_polygon_and_its_reason(results):
    studies = results.layers["required_studies"]
    liquefaction = studies[studies["reason"] == "The liquefaction index is above 2."].union_all()
    assert liquefaction.contains(shapely.Point(at(250, 550)))
    assert liquefaction.within(shapely.Point(at(250, 550)).buffer(600 + 75))
    by_fault = studies[studies["hazard"] == "fault"]
    assert by_fault["area"].tolist() == pytest.approx([0.3, 0.04])
    assert by_fault["reason"].iloc[0].startswith("Great. Within 150 m")
    karst = studies[studies["hazard"] == "karst"].iloc[0]
    assert (karst["reason"], karst["source"]) == ("Sinkholes", "karst.gpkg")


def test_a_fault_offsets_the_surface_by_its_own_magnitude_or_the_projects(results):
    # Khachiyan prints 9.4 m for magnitude 8.5, and 10^(0.55·7 − 3.7) is 1.41.
    assert results.layers["faults"]["offset"].tolist() == pytest.approx([9.4, 1.41], rel=0.01)


def test_a_parcel_lists_all_that_it_reaches_into_but_not_what_it_borders(results):
    assert results.layers["parcels"]["required_studies"].tolist() == [
        "fault, liquefaction",
        "",
        "fault, karst",
    ]


def test_only_a_sites_own_log_answers_liquefaction_and_nothing_answers_a_fault(results):
    sites = results.layers["sites"].set_index("site")
    assert sites["required_studies"].tolist()[:5] == ["liquefaction", "liquefaction", "fault", "karst", ""]
    is_open = sites["not_checked"].str.contains("required_studies")
    assert is_open.tolist()[:5] == [True, False, True, True, False]
    assert "pass" not in sites["verdict"][is_open].tolist()


def test_tests_beyond_their_reach_clear_no_site(results):
    checks = results.layers["checks"].query("check == 'liquefaction'").set_index("site")["verdict"]
    assert checks[["clear", "loose"]].tolist() == ["pass", "fail"]
    assert checks["far"] != "pass"
    assert results.layers["sites"].set_index("site")["liquefaction_index"].isna().to_dict()["far"]


def test_the_record_has_what_the_rise_changed(results):
    effect = results.record["groundwater"]
    assert (effect["present"]["water_depth"], effect["forecast"]["water_depth"]) == (3.5, 1.5)
    assert (effect["present"]["waterlogged"], effect["forecast"]["waterlogged"]) == (0, 1)
    assert effect["forecast"]["intensity_increment"] > effect["present"]["intensity_increment"]


def test_rising_water_lessens_no_collapse_and_a_parcel_needs_no_grid_for_it(tmp_path):
    loess = ["14,250,1700,loam,,22,20,,0.03,120,15", "8,400,2000,clay,,20,40,,,,30"]
    (tmp_path / "sites.csv").write_text("site,borehole,width,depth,load\nA,B250,1.5,1.5,200")
    unit = write_shapes(tmp_path / "units.gpkg", [box(0, 4000)], unit=["Terrace"])
    found = [
        open_plain(
            tmp_path,
            {250: loess},
            water=16,
            grid={"cell_size": 0},
            geology={"path": unit},
            sites={"path": "sites.csv"},
            parcels={"path": write_shapes(tmp_path / "plots.gpkg", [box(300, 400)])},
            groundwater={"rise": rise},
        ).compute(tmp_path / f"rise {rise}")
        for rise in (0, 15)
    ]
    today, risen = (results.layers["boreholes"]["collapse_own_weight"].item() for results in found)
    # The soil's own weight reaches 120 kPa at 7.2 m.
    assert today == risen == pytest.approx(0.03 * (14 - 7.2), rel=0.01)
    demands = [results.layers["checks"].set_index("check")["demand"] for results in found]
    today, risen = (demand["collapse"] - demand["settlement"] for demand in demands)
    assert risen == pytest.approx(today, rel=0.02)
    assert found[1].layers["parcels"]["required_studies"].tolist() == ["collapse"]


def test_the_demo_shows_every_part(demo):
    hazards = set(read_layer(demo, "required_studies")["hazard"])
    assert hazards == {"liquefaction", "slope", "collapse", "organic", "fault", "mining"}
    assert {"", "liquefaction", "organic"} <= set(read_layer(demo, "parcels")["required_studies"].fillna(""))
    for name in ("lateral_spread", "fill_thickness", "collapse_own_weight", "newmark_displacement"):
        assert read_raster(demo, name).max() > 0.05, name
    page = (demo / "report.html").read_text("utf-8")
    assert "Old galleries of a synthetic tuff quarry." in page
    assert "Not assessed:" not in page


def test_a_fault_with_an_impossible_magnitude_is_refused(tmp_path):
    faults = write_shapes(tmp_path / "faults.gpkg", [fault_line(0)], magnitude=["65"])
    with pytest.raises(InputError, match=r"faults\.gpkg.*magnitude"):
        open_plain(tmp_path, {250: LOOSE}, hazard={"faults": faults})
