import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import rasterio.features
import shapely

import microzone as mz
from microzone.features.parcels import parcel_layer
from microzone.notes import Notes
from microzone.results.results import Results
from tests.outputs.awkward import CADASTRAL, box, parcels, write_awkward_town
from tests.support import raster_at, read_layer
from tests.town import at


@pytest.fixture
def parcels_of(tmp_path):
    """Run the awkward town with other parcels and no rasters, and draw nothing."""

    def run(layer, **options):
        project = write_awkward_town(tmp_path, cell_size=0)
        name = "cadastre.geojson" if options.get("driver") == "GeoJSON" else "cadastre.gpkg"
        project.write_text(project.read_text("utf-8").replace("parcels.gpkg", name), "utf-8")
        layer.to_file(tmp_path / name, **options)
        results = mz.open_project(project).compute(tmp_path / "out")
        return results.layer("parcels"), results.record["warnings"]

    return run


def test_the_citys_attributes_are_kept(awkward):
    given, found = parcels(), read_layer(awkward, "parcels")
    for name in ('owner\'s "name" %', "unit", "postcode"):
        assert found[name].fillna("").tolist() == given[name].fillna("").tolist()
    first = pyogrio.read_dataframe(awkward / "microzone.gpkg", layer="parcels", max_features=1)
    assert int(first["номер"][0]) == CADASTRAL


def test_values_are_weighted_by_the_exact_overlap(awkward):
    found = read_layer(awkward, "parcels")
    cells = [at(450, 450), at(550, 450), at(450, 550), at(550, 550)]
    shares = np.array([25 * 60, 75 * 60, 25 * 40, 75 * 40]) / 100**2
    period, vs30 = (np.array(raster_at(awkward, name, *cells)) for name in ("period", "vs30"))
    assert np.ptp(period) > 0
    assert found.loc[1, ["period_mean", "period_worst"]].tolist() == pytest.approx(
        [shares @ period, period.max()]
    )
    assert found.loc[1, ["vs30_mean", "vs30_worst"]].tolist() == pytest.approx([shares @ vs30, vs30.min()])
    assert found["period_worst"][0] == pytest.approx(raster_at(awkward, "period", at(250, 550))[0])


def test_ground_with_no_result_is_owned_up_to(awkward):
    found = read_layer(awkward, "parcels")
    assert found["covered"].tolist() == [1, 1, 0.5, 0]
    assert found.filter(regex="_worst|_mean").loc[3].isna().all()


def test_a_parcel_with_a_hole_over_many_blocks_agrees_with_a_fine_rasterisation(tmp_path):
    period = np.random.default_rng(1).uniform(0.1, 2, (48, 64))
    rasters = {
        "period": period,
        "reaches_bedrock": period < 1.9,
        "bedrock_depth": np.where(period < 1.9, 9, np.nan),
    }
    cells = rasterio.Affine(25, 0, 0, 0, -25, 1200)
    profile = {"width": 64, "height": 48, "count": 1, "dtype": "float64", "transform": cells, "tiled": True}
    (tmp_path / "rasters").mkdir()
    for name, values in rasters.items():
        with rasterio.open(
            tmp_path / "rasters" / f"{name}.tif", "w", blockxsize=16, blockysize=16, **profile
        ) as raster:
            raster.write(values.astype(float), 1)
    shape = shapely.Point(800, 600).buffer(480).difference(shapely.box(700, 400, 1133, 560))
    grid = {"cells": period.size, "rasters": {f"{name}.tif": "" for name in rasters}}
    results = Results(tmp_path, None, shape, {}, Notes(), {}, findings={"grid": grid})
    found = parcel_layer(gpd.GeoDataFrame(geometry=[shape]), results).iloc[0]
    fine = period.repeat(40, 0).repeat(40, 1)
    inside = fine[
        rasterio.features.geometry_mask([shape], fine.shape, cells @ cells.scale(1 / 40), invert=True)
    ]
    assert found["period_mean"] == pytest.approx(inside.mean(), rel=2e-4)
    assert found["period_worst"] == inside.max()
    assert found["covered"] == 1
    assert not found["reaches_bedrock_worst"]
    assert np.isnan(found["bedrock_depth_worst"])


def test_without_rasters_the_polygons_give_the_values(parcels_of, awkward):
    found, _ = parcels_of(gpd.GeoDataFrame(geometry=[box(2700, 0, 3100, 100), box(0, 0, 9, 9)], crs=32638))
    clay = read_layer(awkward, "polygons").iloc[0]
    # A quarter of the first parcel is granite, which has no period.
    assert found["period_mean"].tolist() == pytest.approx([0.75 * clay["period"], clay["period"]])
    assert found["period_worst"].tolist() == pytest.approx([clay["period_max"]] * 2)


def test_a_primary_key_is_kept_and_no_attribute_is_overwritten(parcels_of):
    layer = parcels().assign(parcel_id=[70, 50, 90, 80], Period_Worst="old")
    found, warnings = parcels_of(layer, layer_options={"FID": "parcel_id"})
    assert dict(zip(found["parcel_id"], found["postcode"], strict=True)) == {
        70: "007",
        50: "008",
        90: "009",
        80: "010",
    }
    assert set(found["Period_Worst_input"]) == {"old"}
    assert any("Period_Worst_input" in warning for warning in warnings)


def test_names_that_differ_only_in_case_are_both_kept(parcels_of):
    found, _ = parcels_of(parcels().assign(Unit="U"), driver="GeoJSON")
    assert found.set_index("unit")["Unit_input"]["flat 1"] == "U"


def test_parcels_far_from_the_town_are_refused(parcels_of):
    with pytest.raises(mz.InputError, match=r"cadastre\.gpkg: no parcel lies in the study area"):
        parcels_of(parcels().set_crs(32637, allow_override=True))
