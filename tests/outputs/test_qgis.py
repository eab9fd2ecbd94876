"""In the real QGIS, after the result folder has moved."""

import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import matplotlib.image
import numpy as np
import pyogrio
import pytest

from tests.outputs.awkward import TITLE
from tests.support import raster_at, read_layer, require
from tests.town import at

SYSTEM_PYTHON = "/usr/bin/python3"


def open_in_qgis(results, scratch):
    require(Path("/usr/lib/python3/dist-packages/qgis").is_dir(), "Debian's python3-qgis")
    folder = shutil.copytree(results, scratch / "перенесено в архив")
    command = [SYSTEM_PYTHON, "-I", Path(__file__).with_name("inside_qgis.py"), folder, scratch / "profile"]
    done = subprocess.run(command, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}, capture_output=True)
    assert done.stdout, done.stderr.decode()
    return SimpleNamespace(folder=folder, **json.loads(done.stdout))


@pytest.fixture(scope="module")
def town(demo, tmp_path_factory):
    return open_in_qgis(demo, tmp_path_factory.mktemp("qgis"))


@pytest.fixture(scope="module")
def russian(awkward, tmp_path_factory):
    return open_in_qgis(awkward, tmp_path_factory.mktemp("qgis"))


@pytest.fixture(params=["town", "russian"])
def either(request):
    return request.getfixturevalue(request.param)


def patch(opened, image, point):
    """The rendered pixels around a point."""
    west, south, east, north = opened.view
    pixels = matplotlib.image.imread(opened.folder / image)[..., :3]
    row, column = (
        int(800 * (north - point[1]) / (north - south)),
        int(800 * (point[0] - west) / (east - west)),
    )
    return pixels[row - 4 : row + 5, column - 4 : column + 5].reshape(-1, 3)


def test_every_layer_is_there_valid_and_styled_in_the_project_and_alone(either):
    expected = {name for name, _ in pyogrio.list_layers(either.folder / "microzone.gpkg")} - {"layer_styles"}
    assert set(either.alone) == expected | {path.stem for path in either.folder.glob("rasters/*.tif")}
    assert len(either.layers) >= len(either.alone)
    for layer in [*either.layers.values(), *either.alone.values()]:
        assert layer["valid"]
        assert layer["source"].startswith(str(either.folder))
        if "renderer" in layer:
            assert layer["renderer"] in ("RuleRenderer", "singlebandpseudocolor")
            assert layer["crs"] == either.crs == "EPSG:32638"
            assert layer.get("indexed", True)
            assert not layer.get("undrawn") or layer["source"].endswith("=caveats")


def test_every_attribute_of_ours_has_an_alias(town):
    for name, layer in town.alone.items():
        without_alias = {field for field, alias in layer.get("aliases", {}).items() if not alias}
        # The demo's parcels bring the attribute "plot" with them.
        assert without_alias <= {"fid", "plot"}, name
    assert town.layers["microzone_boreholes"]["aliases"]["vs30"] == "Vs30, m/s"


def test_the_project_opens_on_a_map(either):
    pixels = matplotlib.image.imread(either.folder / "opened.png")[..., :3].reshape(-1, 3)
    assert (pixels < 1).any(axis=1).mean() > 0.1
    assert (np.unique(pixels, axis=0, return_counts=True)[1] > 1500).sum() >= 3


def test_checks_are_related_to_their_sites(town):
    site, related = town.relations["microzone_checks"]
    assert related == [site] * (read_layer(town.folder, "checks")["site"] == site).sum() != []


def test_a_longer_period_is_darker(russian):
    points = [at(3550, 550), at(1550, 550), at(750, 550)]
    assert raster_at(russian.folder, "period", *points) == sorted(
        raster_at(russian.folder, "period", *points)
    )
    rock, thin, thick = (patch(russian, "period.png", point).mean() for point in points)
    assert rock > thin > thick


def test_a_generic_profile_is_hatched_and_named(russian):
    sound, bounded = at(3550, 550), at(1550, 550)
    assert raster_at(russian.folder, "reaches_bedrock", sound, bounded) == [1, 0]
    assert (patch(russian, "hatched.png", sound) == patch(russian, "period.png", sound)).all()
    assert (patch(russian, "hatched.png", bounded) < patch(russian, "period.png", bounded)).any()
    assert "обобщённый разрез" in russian.layers["microzone_caveat_period"]["legend"][0]
    assert "обобщённый разрез" in russian.alone["period"]["legend"][0]


def test_russian_changes_the_words_and_not_the_names(russian):
    assert russian.title == TITLE
    assert russian.layers["microzone_boreholes"]["name"] == "Скважины"
    assert russian.alone["boreholes"]["aliases"]["vs30"] == "Vs30, м/с"
    assert russian.alone["parcels"]["aliases"]["unit"] == ""


def test_the_geopackage_is_version_1_2_with_descriptions(demo):
    with closing(sqlite3.connect(demo / "microzone.gpkg")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (10200,)
        title, description = database.execute(
            "SELECT title, description FROM gpkg_data_columns "
            "WHERE table_name = 'boreholes' AND column_name = 'period'"
        ).fetchone()
    assert title == "Fundamental period, s"
    assert "best estimate of bedrock" in description
