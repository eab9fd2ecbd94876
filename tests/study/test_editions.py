"""Zones by amplification, lasting names, adopted zones, and the comparison of two editions."""

import zipfile

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely

import microzone as mz
from tests.support import ROOT
from tests.town import at, write_town

SETTINGS = '[hazard]\nintensity = 8\n[uncertainty]\nrealisations = 0\n[parcels]\npath = "parcels.gpkg"'


def strip(west, east, south=0, north=1000):
    return shapely.box(*at(west, south), *at(east, north))


def adopt(project, shapes=None, name="adopted.gpkg", crs=32638, **attributes):
    """The changes that adopt these polygons: by default the soil in two parts, and the rock."""
    shapes = shapes or [strip(0, 1200), strip(1200, 3000), strip(3000, 4000)]
    attributes = {"reason": "as surveyed", **attributes}
    layer = gpd.GeoDataFrame(geometry=shapes, crs=32638).assign(**attributes).to_crs(crs)
    (project.parent / name).unlink(missing_ok=True)
    layer.to_file(project.parent / name)
    return {"zones": {"adopted": name}}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editions")
    shapes = [strip(100, 200, 400, 500), strip(2800, 3200, 400, 500), strip(3500, 3600, 400, 500)]
    gpd.GeoDataFrame({"lot": ["<b>1</b>", "2", "3"]}, geometry=shapes, crs=32638).to_file(
        folder / "parcels.gpkg"
    )
    return write_town(folder, SETTINGS)


@pytest.fixture(scope="module")
def first(project):
    return mz.open_project(project).compute(project.parent / "first")


def zone_at(results, east):
    zones = results.layer("zones")
    return zones[zones.contains(shapely.Point(at(east)))].iloc[0]


def test_a_parcel_in_two_zones_takes_the_worse(first):
    parcels = first.layer("parcels")
    soil, rock = zone_at(first, 2810), zone_at(first, 3500)
    assert soil.intensity > rock.intensity
    assert parcels["zone_id"].tolist()[1:] == [soil.zone_id, rock.zone_id]
    assert parcels["zone_ids"].tolist()[1:] == [f"{soil.zone_id}, {rock.zone_id}", rock.zone_id]
    assert parcels["zone_pga"][1] == soil.design_pga


def test_zones_by_amplification_keep_the_names_of_those_that_live_on(project, first, tmp_path):
    settings = {"by": "amplification", "amplification_limits": [2], "period_limits": [], "previous": "first"}
    second = mz.open_project(project, changes={"zones": settings}).compute(tmp_path)
    zones = second.layer("zones")
    assert zones["amplification_class"].tolist() == ["≥ 2", "< 2"]
    assert (zones["amplification_mean"] >= 2).tolist() == [True, False]
    assert zone_at(second, 3500).zone_id == zone_at(first, 3500).zone_id
    assert zone_at(second, 3500).zone != zone_at(first, 3500).zone
    assert second.record["edition"]["last_zone_number"] == len(first.layer("zones"))


def test_parcels_and_spectra_follow_the_adopted_zones_and_compare_shows_it(project, first, cli, tmp_path):
    values = {
        "Intensity": ["9", None, "8,5"],
        "zone_id": ["I-а", None, None],
        "adopted_pga": [None, 0.5, None],
    }
    changes = adopt(project, name="adopted.shp", crs=4326, **{key[:10]: one for key, one in values.items()})
    changes["zones"]["previous"] = "first"
    second = mz.open_project(project, changes=changes).compute(tmp_path / "second")
    assert second.layer("computed_zones").geom_equals(first.layer("zones")).all()
    west, middle, rock = (zone_at(second, east) for east in (100, 2000, 3500))
    assert [west.zone_id, west.intensity, west.reason] == ["I-а", 9, "as surveyed"]
    assert middle.intensity == middle.degree_computed
    assert middle.design_pga == 0.5
    assert (rock.zone_id, rock.degree_computed) == (
        zone_at(first, 3500).zone_id,
        zone_at(first, 3500).intensity,
    )
    assert rock.design_pga == pytest.approx(0.102 * 2**1.5)
    assert "Degree 8.5 is adopted in place of the computed" in rock.remark
    assert second.layer("parcels")["zone_intensity"].tolist() == [9, max(8.5, middle.intensity), 8.5]

    assert cli("compare", first.folder, second.folder, "--out", tmp_path / "changes").code == 0
    layers = {
        name: pyogrio.read_dataframe(tmp_path / "changes/changes.gpkg", layer=name)
        for name in ("areas", "parcels", "settings", "inputs")
    }
    raised = layers["areas"].query("change == 'degree raised' and new_degree == 8.5")
    assert raised["area"].sum() == pytest.approx(1, rel=0.01)
    assert layers["parcels"].set_index("lot").loc["3", "change"] == "degree raised"
    assert set(layers["settings"]["name"]) == {"zones.adopted", "zones.previous"}
    assert "adopted.shp" in layers["inputs"]["name"].tolist()
    page = (tmp_path / "changes/changes.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;1" in page
    assert "<b>1" not in page


def test_the_computed_zones_can_be_adopted_as_they_are_and_then_nothing_has_changed(
    project, first, cli, tmp_path
):
    first.layer("zones").assign(reason="as computed").to_file(tmp_path / "copy.gpkg", layer="zones")
    first.layer("boreholes").to_file(tmp_path / "copy.gpkg", layer="boreholes")
    second = mz.open_project(project, changes={"zones": {"adopted": tmp_path / "copy.gpkg"}}).compute(
        tmp_path / "out"
    )
    assert second.record["warnings"] == first.record["warnings"]
    assert (
        "0 areas, 0 parcels, 1 settings" in cli("compare", first.folder, second.folder, "--out", tmp_path).out
    )


def test_a_degree_that_is_raised_is_raised_at_the_other_levels_unless_they_have_their_own(project, tmp_path):
    changes = adopt(project, intensity=[11, 11, 5], intensity_B=[None, 11, None])
    changes["hazard"] = {"levels": [{"name": "A"}, {"name": "B", "intensity": 9}]}
    zones = mz.open_project(project, changes=changes).compute(tmp_path).at_level("B").layer("zones")
    west_to_east = zones.iloc[np.argsort(zones.centroid.x)]
    assert west_to_east["intensity"].tolist() == [12, 11, west_to_east["degree_computed"].iloc[2]]


@pytest.mark.parametrize(
    ("shapes", "attributes", "message"),
    [
        (None, {"reason": ["a", " ", "c"]}, "row 2.*has no reason"),
        (None, {"reason": None}, "Add a text field named reason"),
        (None, {"intensity": ["8", "IX", "80"]}, 'intensity is "IX"'),
        (
            None,
            {"period_class": ["0,3-0,6", ">=0.9", "long"]},
            r'^[^\n]*row 3.*period_class is "long"[^\n]*$',
        ),
        ([strip(0, 1201), strip(1200, 4000)], {}, "row 1.*overlaps that of row 2, by 1,000 m²"),
        ([strip(0, 1199), strip(1200, 4000)], {}, "gap of 1,000 m² at x 40(1199|1200)"),
        ([strip(0, 4000), strip(4000, 5000)], {}, "row 2.*holds no mapped cell, and has no intensity"),
        ([strip(9000, 9900)], {}, "no adopted zone lies in the study area"),
    ],
)
def test_faulty_adopted_zones_get_a_clear_error(project, tmp_path, shapes, attributes, message):
    with pytest.raises(mz.InputError, match=message):
        mz.open_project(project, changes=adopt(project, shapes, **attributes)).compute(tmp_path)


def test_an_edition_of_the_first_release_can_be_followed_and_compared(cli, tmp_path):
    stored = ROOT / "tests/released/format_1"
    zipfile.ZipFile(stored / "results.zip").extractall(tmp_path / "old")
    old = next((tmp_path / "old").rglob("run.json")).parent
    new = mz.open_project(stored / "project.toml", changes={"zones": {"previous": old}}).compute(
        tmp_path / "new"
    )
    assert "Z1" in new.layer("zones")["zone_id"].tolist()
    assert cli("compare", old, new.folder, "--out", tmp_path / "changes").code == 0
    settings = pyogrio.read_dataframe(tmp_path / "changes/changes.gpkg", layer="settings")
    assert not any(name.startswith(("intensity.", "zones.spectra")) for name in settings["name"])
    assert "no readable record" in cli("compare", tmp_path, new.folder, "--out", tmp_path / "changes").err
