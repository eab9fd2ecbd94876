"""San Francisco Bay: 210 measured profiles, cut short or left out; and what shallow cones do to deep ones."""

from functools import partial
from pathlib import Path

import pandas as pd

import microzone as mz
from benchmarks.blind.cuts import score_cuts, score_left_out, study_of_cut
from benchmarks.blind.scores import print_spread, print_spread_header
from benchmarks.blind.trial import DATA, FOLDS, City, even_sample, projected

FOLDER = DATA / "oakland"
CRS = "EPSG:32610"
ALL_CONES = DATA.parent / "cases" / "maps" / "all-cones.toml"
SAMPLE_SIZE = 500


def read_layers() -> pd.DataFrame:
    """Of the profiles that are published with one position, the first is kept: a map has one value there."""
    layers = projected(pd.read_csv(FOLDER / "layers.csv"), CRS)
    first_there = layers.groupby(["x", "y"])["borehole"].transform("first")
    return layers[layers["borehole"] == first_there]


def cut(title: str, fold_count: int, folder: Path) -> None:
    layers = read_layers()
    city = City.around(layers, folder, CRS)
    score_cuts(title, layers, partial(study_of_cut, city, layers), fold_count)


def left_out(folder: Path) -> None:
    layers = read_layers()
    score_left_out(City.around(layers, folder, CRS), layers)


def periods_without_and_with_cones() -> tuple[pd.DataFrame, pd.DataFrame]:
    periods_only = {"hazard": None, "response": None, "codes": None, "parcels": None}
    profiles_only = {"boreholes": {"path": str(FOLDER / "layers.csv")}}
    with_cones = mz.open_project(ALL_CONES, changes=periods_only)
    without_cones = mz.open_project(ALL_CONES, changes=periods_only | profiles_only)
    places = even_sample(with_cones.area, SAMPLE_SIZE)
    before = without_cones.evaluate(places, ["period", "reaches_bedrock"])
    return before, with_cones.evaluate(places, "period")


def with_and_without_cones(_: Path) -> None:
    """A cone says nothing of the ground below it, so it should leave the period much as it was."""
    before, after = periods_without_and_with_cones()
    ratio = after["period"] / before["period"]

    print_spread_header("Oakland and Alameda")
    print_spread("Period without the cones, s", before["period"], 2)
    print_spread("Period with them, s", after["period"], 2)
    print_spread("Ratio", ratio, 2)
    print_spread("Ratio where the profiles reach bedrock", ratio[before["reaches_bedrock"].fillna(False)], 2)


PARTS = {
    "fifth-cut": partial(cut, "A fifth cut at a time", FOLDS),
    "all-cut": partial(cut, "All cut at once", 1),
    "left-out": left_out,
    "cones": with_and_without_cones,
}
