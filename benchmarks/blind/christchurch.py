"""Christchurch: 8 measured periods and the depth of the basin, under 530 cones that stop far above rock."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.spatial.distance import cdist

import microzone as mz
from benchmarks.blind.baselines import inverse_distance
from benchmarks.blind.cuts import score_cuts
from benchmarks.blind.profiles import logged_layers
from benchmarks.blind.scores import (
    print_header,
    print_row,
    print_score,
    print_score_header,
    print_spread,
    print_spread_header,
)
from benchmarks.blind.trial import DATA, City, in_turn, mapped_at

FOLDER = DATA / "christchurch"
CRS = "EPSG:2193"
CONES = {"boreholes": {"path": str(FOLDER / "layers.csv")}}
GEOLOGY = {"geology": {"path": str(FOLDER / "geology.gpkg"), "rock_units": ["crystalline"]}}
RANDOM_SETS = 4


def read_stations() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "stations.csv")


def read_depths() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "basin_depths.csv").drop_duplicates()


def open_city(folder: Path) -> City:
    return City.around(pd.concat([pd.read_csv(FOLDER / "layers.csv"), read_stations()]), folder, CRS)


def stations_left_out(title: str, settings: dict, folder: Path) -> None:
    city = open_city(folder)
    stations = read_stations()

    def predict(given: pd.DataFrame, wanted: pd.DataFrame) -> pd.DataFrame:
        return mapped_at(city.study(stations=given, **settings), wanted, "period")

    mapped = in_turn(stations, predict, len(stations))
    around = in_turn(stations, partial(inverse_distance, "period"), len(stations))
    print_score_header(title)
    print_score("Period, each station left out", "period", mapped, stations, inverse_distance=around)

    print_header("Period, s", *stations["station"])
    print_row("Measured", *stations["period"].round(2))
    print_row("Mapped", *mapped["period"].round(2))
    print_row("Inverse distance", *around.round(2))


def stations_all_or_none(folder: Path) -> None:
    city = open_city(folder)
    stations = read_stations()
    trials = {
        "No station": {},
        "No station, basin's depths": {"depths": read_depths()},
        "Not blind: all stations": {"stations": stations},
        "Not blind: all stations, basin's depths": {"stations": stations, "depths": read_depths()},
    }
    print_score_header("Period, with the geology")
    for label, evidence in trials.items():
        mapped = mapped_at(city.study(**evidence, **CONES, **GEOLOGY), stations, "period")
        print_score(label, "period", mapped, stations)


def score_depths(city: City, label: str, depths: pd.DataFrame, given_sets: list[pd.DataFrame]) -> None:
    """The errors at the depths that each set leaves out, all together."""
    parts = []
    for given in given_sets:
        others = depths.drop(given.index)
        mapped = mapped_at(city.study(depths=given, **CONES), others, "bedrock_depth")
        around = inverse_distance("bedrock_depth", given, others)
        parts.append(mapped.assign(measured=others["bedrock_depth"], around=around))
    mapped = pd.concat(parts, ignore_index=True)
    truth = pd.DataFrame({"bedrock_depth": mapped["measured"]})
    print_score(label, "bedrock_depth", mapped, truth, inverse_distance=mapped["around"])


def depths_left_out(folder: Path) -> None:
    """The same interpolation as between the stations, with more places at which to check it."""
    city = open_city(folder)
    depths = read_depths()
    area = city.study(**CONES).area
    depths = depths[shapely.intersects_xy(area, depths["x"], depths["y"])]
    nearest = np.unique(cdist(read_stations()[["x", "y"]], depths[["x", "y"]]).argmin(axis=1))

    print_score_header("Depth of the basin, no geology")
    score_depths(city, "Given at the stations", depths, [depths.iloc[nearest]])
    for count in (4, 8):
        sets = [depths.sample(count, random_state=seed) for seed in range(RANDOM_SETS)]
        score_depths(city, f"Given at {count} random places, {RANDOM_SETS} times", depths, sets)


def raw_cones(paths: list[Path]) -> dict:
    """The settings that read the cones as they were published."""
    return {
        "path": [str(path) for path in paths],
        "collars": str(FOLDER / "raw" / "cpt_index.csv"),
        "columns": {"depth": 1, "cone_resistance": 2, "sleeve_friction": 3},
        "units": {"sleeve_friction": "MPa"},
        "cone_correlation": "mcgann-2015",
    }


def describe_vs30(folder: Path) -> None:
    """No Vs30 was measured in these data, so nothing is scored."""
    city = open_city(folder)
    cones = pd.read_csv(FOLDER / "layers.csv").drop_duplicates("borehole")
    study = city.study(boreholes=raw_cones([FOLDER / "raw" / "cpt" / "*.out"]), **GEOLOGY)
    print_spread_header("From the raw cones")
    for name, places in (("cones", cones), ("stations", read_stations())):
        mapped = mapped_at(study, places, "vs30")
        print_spread(f"Vs30 at the {name}, m/s", mapped["vs30"], 0)
        print_spread("Its 84th over its 16th percentile", mapped["vs30_p84"] / mapped["vs30_p16"], 2)


def cut_cones(folder: Path) -> None:
    """The cones of 30 m or more, without the others. The truth is the Vs30 that the whole cone gives."""
    city = open_city(folder)
    index = pd.read_csv(FOLDER / "raw" / "cpt_index.csv")
    paths = [FOLDER / "raw" / "cpt" / f"CPT_{name}.out" for name in index.query("term_depth_m >= 30")["id"]]
    layers = logged_layers(city.study(boreholes=raw_cones(paths)), folder / "whole")

    def study_of(cut: pd.DataFrame, depth: float) -> mz.Study:
        names = set(cut["borehole"])
        for path in paths:
            lines = path.read_text().splitlines()
            if path.stem in names:
                lines = [line for line in lines if float(line.split()[0]) <= depth]
            (folder / path.name).write_text("\n".join(lines))
        return city.study(boreholes=raw_cones([folder / "CPT_*.out"]))

    # Cutting half at a time keeps the number of runs down, since raw cones are slow to read.
    score_cuts("Half cut at a time", layers, study_of, depths=(10, 20), fold_count=2, quantities=("vs30",))
    score_cuts("All cut at once", layers, study_of, depths=(10, 20), fold_count=1, quantities=("vs30",))


PARTS = {
    "left-out": partial(stations_left_out, "No geology", CONES),
    "left-out-geology": partial(stations_left_out, "Geology", CONES | GEOLOGY),
    "given": stations_all_or_none,
    "depths": depths_left_out,
    "vs30": describe_vs30,
    "cut": cut_cones,
}
