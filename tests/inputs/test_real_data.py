"""Public data as it was published, mapped from a project file alone."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

from microzone.soils.velocity import vs_from_cone
from tests.support import read_layer, read_raster, territory_of

TAIPEI = """
crs = "EPSG:3826"
[boreholes]
path = "DATA/taipei/*.csv"
skip_faulty = true
[boreholes.columns]
borehole = "鑽孔編號"
x = "TWD97_X"
y = "TWD97_Y"
top = "上限深度(公尺)"
bottom = "下限深度(公尺)"
soil = "統一土壤分類"
density = "統體單位重(t/m3)"
plasticity_index = "塑性指數(%)"
"""
PORTADOWN = """
crs = "EPSG:29903"
[boreholes]
path = "DATA/ags/19-*.ags"
"""
CHRISTCHURCH = """
[boreholes]
path = "DATA/christchurch/raw/cpt/*.out"
collars = "DATA/christchurch/raw/cpt_index.csv"
columns = { depth = 1, cone_resistance = 2, sleeve_friction = 3 }
units = { sleeve_friction = "MPa" }
cone_correlation = "mcgann-2015"
[geology]
path = "DATA/christchurch/geology.gpkg"
"""
KAI_TAK = """
crs = "EPSG:2326"
[boreholes]
path = "DATA/kaitak/*.ags"
"""
OAKLAND = """
crs = "EPSG:26710"
[boreholes]
path = ["DATA/oakland/raw/all_velocity_profles.csv", "DATA/oakland/raw/scpt/*.txt"]
columns = { borehole = ["DSID", "VelID"] }
[geology]
path = "DATA/oakland/geology.gpkg"
"""


@pytest.fixture
def project(shared, tmp_path):
    def write(text):
        (tmp_path / "project.toml").write_text(text.replace("DATA", shared.as_posix()), encoding="utf-8")
        return tmp_path / "project.toml"

    return write


@pytest.fixture
def mapped(cli, project, tmp_path, undrawn):
    def run(text, cell_size):
        coarse = f"[grid]\ncell_size = {cell_size}\n[uncertainty]\nrealisations = 0\n"
        result = cli("run", project(text + coarse), "--out", out := tmp_path / "out")
        assert result.code == 0, result.err
        warnings = json.loads((out / "run.json").read_text(encoding="utf-8"))["warnings"]
        return out, read_layer(out, "boreholes").set_index("borehole"), " ".join(warnings)

    return run


def test_taipei(mapped):
    out, boreholes, warnings = mapped(TAIPEI, 1000)
    assert len(boreholes) == 175
    assert "15 faulty boreholes are left out" in warnings
    assert 160 < np.ma.median(read_raster(out, "vs30")) < 240
    assert boreholes["vs_source"].mode().item() == "correlated"


def test_portadown(mapped):
    out, boreholes, _ = mapped(PORTADOWN, 400)
    assert len(boreholes) == 91
    layers = read_layer(out, "layers")
    assert layers["soil"].notna().mean() > 0.99
    by_soil = layers.groupby("soil")["vs"].median()
    assert by_soil["peat"] < 130 < 200 < by_soil["clay"]
    assert "Glacial till (clay)" in set(read_layer(out, "unit_values")["unit"])


def test_kai_tak_has_its_rockhead_where_grades_one_to_three_run_to_the_end(project, shared):
    text = (shared / "kaitak" / "64475_ASD012162.ags").read_text(encoding="ascii")
    grade_lines = text.split('"**WETH"')[1].split('"**')[0].strip().splitlines()[2:]
    rockheads = {}
    for borehole, top, _, grade, _ in csv.reader(grade_lines):
        if grade in ("I", "II", "III"):
            rockheads.setdefault(borehole, float(top))
        else:
            rockheads.pop(borehole, None)

    study = territory_of(project(KAI_TAK))
    logs = study.evidence.logs.take(np.arange(len(study.collars)))
    assert len(rockheads) == 80
    assert logs.reaches_bedrock.all()
    assert dict(zip(study.collars["borehole"], logs.bedrock_depth, strict=True)) == pytest.approx(rockheads)
    # The densest decomposed granite is very stiff soil, class C of NEHRP, and never passes for bedrock.
    dense_vs = study.layers["vs"][study.layers["spt_n"] >= 100]
    assert 360 < dense_vs.median() < dense_vs.max() < 760


def test_christchurch_gives_the_velocities_that_its_compilers_got(mapped, shared):
    out, boreholes, warnings = mapped(CHRISTCHURCH, 2000)
    assert len(boreholes) == 578
    assert "CPT_16960, CPT_18878, CPT_18880, CPT_23239 is a thousand times off" in warnings

    def over_10_m(layers):
        span = layers["bottom"].clip(upper=10) - layers["top"].clip(upper=10)
        sums = (
            pd.DataFrame({"depth": span, "time": span / layers["vs"]})
            .groupby(layers["borehole"].str[4:])
            .sum()
        )
        return (10 / sums["time"])[sums["depth"] > 9.99]

    theirs = over_10_m(pd.read_csv(shared / "christchurch" / "layers.csv"))
    ratio = (over_10_m(read_layer(out, "layers")) / theirs).dropna()
    print(f"{len(ratio)} logs: ratio {ratio.median():.3f}, 90% within {(ratio - 1).abs().quantile(0.9):.3f}")
    assert len(ratio) > 400
    assert (ratio - 1).abs().quantile(0.9) < 0.1


def test_oakland_gives_the_published_vs30(mapped, shared):
    _, boreholes, _ = mapped(OAKLAND, 2000)
    assert len(boreholes) == 231
    published = pd.read_csv(shared / "oakland" / "published_vs30.csv", index_col="borehole").query(
        "depth >= 30"
    )
    assert boreholes["vs30"][published.index].to_numpy() == pytest.approx(published["vs30"], rel=0.01)
    assert set(boreholes["vs_source"]) == {"measured"}
    assert boreholes["water_depth"]["ALC008"] == 1


@pytest.mark.parametrize(
    ("correlation", "bias"), [("robertson-2009", 0.1), ("andrus-2007", 0.15), ("mcgann-2015", 0.3)]
)
def test_cone_correlations_against_travel_times(project, correlation, bias):
    layers = territory_of(project(OAKLAND)).layers.dropna(subset=["timed_vs", "behaviour_index"])
    readings = layers[["sleeve_friction", "behaviour_index"]].to_numpy().T
    depth, span = (layers["top"] + layers["bottom"]) / 2, layers["bottom"] - layers["top"]
    vs, _ = vs_from_cone(correlation, 1000 * layers["cone_resistance"], *readings, depth, layers["total"])
    sums = (
        layers.assign(span=span, time=span / np.maximum(vs, 40))
        .groupby(["name", "timed_vs"])[["span", "time"]]
        .sum()
    )
    errors = np.log(sums["span"] / sums["time"] / sums.index.get_level_values("timed_vs"))
    print(f"{correlation}: {len(errors)} intervals, bias {errors.mean():.2f}, scatter {errors.std():.2f}")
    assert abs(errors.mean()) < bias
    assert errors.std() < 0.3


@pytest.mark.parametrize(
    ("paths", "crs", "count"),
    [
        (["gef/*"], "", 4),
        (["ags/CPT*", "wellington/profiles/*LR2.0.txt", "wellington/sites.csv"], "", 10),
        (["ags/44883.ags", "ags/541241a_v2.ags"], 'crs = "EPSG:27700"', 58),
        (["ags/19684.ags"], 'crs = "EPSG:27700"', 1),
    ],
)
def test_the_other_public_files_are_read(project, paths, crs, count):
    study = territory_of(project(f"{crs}\n[boreholes]\npath = {[f'DATA/{path}' for path in paths]}"))
    assert len(study.collars) == count
    assert study.layers["vs"].between(40, 3500).all()
