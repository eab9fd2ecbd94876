"""Christchurch: 8 measured periods and the depth of the basin, under 530 cones that stop far above rock."""

from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial.distance import cdist

from benchmarks.blind.baselines import inverse_distance
from benchmarks.blind.scores import print_header, print_row, print_score, print_score_header
from benchmarks.blind.trial import DATA, City, in_turn, mapped_at

FOLDER = DATA / "christchurch"
CRS = "EPSG:2193"
CONES = {"boreholes": {"path": str(FOLDER / "layers.csv")}}
GEOLOGY = {"geology": {"path": str(FOLDER / "geology.gpkg"), "rock_units": ["crystalline"]}}
MAPS = {"no geology": CONES, "geology": CONES | GEOLOGY}
RANDOM_SETS = 4


def read_stations() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "stations.csv")


def read_depths() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "basin_depths.csv").drop_duplicates()


def open_city(folder: Path) -> City:
    return City.around(pd.concat([pd.read_csv(FOLDER / "layers.csv"), read_stations()]), folder, CRS)


def score_periods(city: City, name: str, settings: dict) -> pd.Series:
    """Returns the period that is mapped at each station while it is left out."""
    stations = read_stations()

    def predict(given: pd.DataFrame, wanted: pd.DataFrame) -> pd.DataFrame:
        return mapped_at(city.study(stations=given, **settings), wanted, "period")

    left_out = in_turn(stations, predict, len(stations))
    around = in_turn(stations, partial(inverse_distance, "period"), len(stations))
    print_score(f"Each station left out; {name}", "period", left_out, stations, inverse_distance=around)

    trials = {
        "No station": {},
        "No station, basin's depths": {"depths": read_depths()},
        "Not blind: all stations": {"stations": stations},
        "Not blind: all stations, basin's depths": {"stations": stations, "depths": read_depths()},
    }
    for label, evidence in trials.items():
        mapped = mapped_at(city.study(**evidence, **settings), stations, "period")
        print_score(f"{label}; {name}", "period", mapped, stations)
    return left_out["period"]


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


def depths_in_area(city: City) -> pd.DataFrame:
    depths = read_depths()
    area = gpd.read_file(city.folder / "area.gpkg").union_all()
    return depths[shapely.intersects_xy(area, depths["x"], depths["y"])]


def main(folder: Path) -> None:
    city = open_city(folder)
    stations = read_stations()
    print_score_header("Period")
    left_out = {name: score_periods(city, name, settings) for name, settings in MAPS.items()}

    print_header("Period, s", *stations["station"])
    print_row("Measured", *stations["period"].round(2))
    for name, periods in left_out.items():
        print_row(f"Left out; {name}", *periods.round(2))

    print_score_header("Depth of the basin, no geology")
    depths = depths_in_area(city)
    nearest = np.unique(cdist(stations[["x", "y"]], depths[["x", "y"]]).argmin(axis=1))
    score_depths(city, "Given at the stations", depths, [depths.iloc[nearest]])
    for count in (4, 8):
        sets = [depths.sample(count, random_state=seed) for seed in range(RANDOM_SETS)]
        score_depths(city, f"Given at {count} random places, {RANDOM_SETS} times", depths, sets)
