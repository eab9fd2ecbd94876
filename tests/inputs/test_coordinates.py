import geopandas as gpd
import pytest
import shapely
from shapely import box

from tests.inputs.projects import PLACE, load, refusal, said, write
from tests.support import read_layer, read_raster

GEOLOGY = '[geology]\npath = "{}"\n'


def logs(*places, axes="x,y"):
    rows = "".join(f"B{number},{place},20,200\n" for number, place in enumerate(places))
    return {"a.csv": f"borehole,{axes},bottom,vs\n{rows}"}


def square(west=0, south=0, side=1000):
    return box(400_000 + west, 4_500_000 + south, 400_000 + west + side, 4_500_000 + south + side)


def geology(folder, shapes, name="map.gpkg", crs=32638, **options):
    frame = gpd.GeoDataFrame({"unit": list(shapes)}, geometry=list(shapes.values()), crs=crs)
    frame.to_file(folder / name, **options)
    return GEOLOGY.format(name)


def test_swapped_axes_are_caught_and_settled_by_columns(tmp_path):
    files = logs("4500500,400250", axes="X,Y")
    assert 'columns = { x = "Y", y = "X" }' in refusal(tmp_path, files)
    assert load(tmp_path, files, 'columns = { x = "Y", y = "X" }').evidence.xy.tolist() == [[400250, 4500500]]


def test_swapped_degrees_are_caught_against_the_map(tmp_path):
    settings = geology(tmp_path, {"clay": square()})
    assert "swapped" in refusal(tmp_path, logs("40.648,43.822", axes="lon,lat"), settings)


@pytest.mark.parametrize(
    ("place", "crs", "cause"),
    [
        ("43.85,40.79", "EPSG:32638", "look like degrees"),
        (PLACE, "EPSG:4326", "not degrees"),
        ("6050000,2110000", "EPSG:2227", "does not measure true metres"),
        ("4880000,4980000", "EPSG:3857", "does not measure true metres"),
    ],
)
def test_a_wrong_system_is_refused(tmp_path, place, crs, cause):
    assert cause in refusal(tmp_path, logs(place), crs=f'crs = "{crs}"')


def test_data_in_feet_is_mapped_in_metres(tmp_path):
    study = load(tmp_path, logs("6050000,2110000", "6051000,2110000"), 'crs = "EPSG:2227"', crs="")
    assert study.collars.geometry[0].distance(study.collars.geometry[1]) == pytest.approx(304.8, abs=0.2)


def test_taking_the_crs_of_the_project_is_an_assumption(tmp_path):
    assert "state no coordinate system are taken to be in WGS 84 / UTM zone 38N" in said(
        load(tmp_path, logs(PLACE))
    )


@pytest.mark.parametrize("crs", ["local", "+proj=tmerc +lon_0=44 +lat_0=40 +ellps=krass +units=m"])
def test_a_grid_with_no_code_is_mapped(cli, tmp_path, crs):
    with pytest.warns(UserWarning, match="crs"):
        settings = geology(tmp_path, {"clay": box(-500, 0, 500, 600)}, "map.shp", crs=None)
    files = logs("-200,100", "300,400")
    project = write(tmp_path, files, settings + "[grid]\ncell_size = 200", crs=f'crs = "{crs}"')
    assert cli("run", project, "--out", tmp_path / "out").code == 0
    assert list(read_layer(tmp_path / "out", "boreholes").geometry.x) == [-200, 300]
    assert read_raster(tmp_path / "out", "period_least").mean() == pytest.approx(0.4)


def test_a_local_grid_cannot_take_degrees(tmp_path):
    assert "cannot be converted" in refusal(tmp_path, logs("43.8,40.7", axes="lon,lat"), crs='crs = "local"')


def test_polygons_are_repaired_and_the_smaller_wins(tmp_path):
    corners = shapely.get_coordinates(square(2000))
    shapes = {"lens": square(100, 100, 200), "clay": square(), "bow": shapely.Polygon(corners[[0, 1, 3, 2]])}
    study = load(tmp_path, logs(PLACE), geology(tmp_path, shapes))
    assert list(study.geology.area) == pytest.approx([40_000, 960_000, 500_000])
    assert "repaired: rows 3" in said(study)
    assert "lose ground: 2" in said(study)


@pytest.mark.parametrize("name", ["map.shp", "map.geojson", "map.fgb", "map.gml", "map.tab", "map.shp.zip"])
def test_vector_formats(tmp_path, name):
    study = load(tmp_path, logs(PLACE), geology(tmp_path, {"clay": square()}, name))
    assert study.area.bounds == pytest.approx(square().bounds, abs=0.05)


def test_russian_attributes_with_no_stated_encoding(tmp_path):
    settings = geology(tmp_path, {"Суглинки": square()}, "map.shp", encoding="cp1251")
    (tmp_path / "map.cpg").unlink()
    assert list(load(tmp_path, logs(PLACE), settings).geology["unit"]) == ["Суглинки"]


def test_a_layer_is_chosen_by_name(tmp_path):
    geology(tmp_path, {"old": square()}, layer="first")
    assert "map.gpkg#first" in refusal(
        tmp_path, logs(PLACE), geology(tmp_path, {"new": square()}, layer="second")
    )
    assert list(load(tmp_path, logs(PLACE), GEOLOGY.format("map.gpkg#second")).geology["unit"]) == ["new"]
