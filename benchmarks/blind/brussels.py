"""Brussels: depth to bedrock and H/V period at 83 boreholes, which have no velocities.

Each borehole is given as one layer of soil on a hard half-space.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
from affine import Affine
from scipy.interpolate import RBFInterpolator

from benchmarks.blind.baselines import inverse_distance, power_law
from benchmarks.blind.scores import print_score, print_score_header
from benchmarks.blind.trial import DATA, SEED, City, bounds_of, folds, in_turn, mapped_at

CRS = "EPSG:31370"
CONSTANT_VS = {"vs": 300}
NAMED_SOIL = {"soil": "sand"}
# In m/s. The data give none; the cover lies on Palaeozoic rock.
ROCK_VS = 2000
# In m.
TERRAIN_CELL = 20
TERRAIN = {"terrain": {"path": "terrain.tif"}}
LOGS_BESIDE_POINTS = 3
QUANTITIES = ("bedrock_depth", "period")


def read_places() -> pd.DataFrame:
    places = pd.read_csv(DATA / "brussels" / "boreholes.csv")
    return places.assign(station="HV-" + places["borehole"], period=1 / places["frequency"])


def write_terrain(places: pd.DataFrame, path: Path) -> None:
    """A surface through the elevations of all the places, since a real one is known where no borehole is."""
    west, south, east, north = bounds_of(places)
    x, y = np.meshgrid(np.arange(west, east, TERRAIN_CELL), np.arange(north, south, -TERRAIN_CELL))
    centres = np.column_stack([x.ravel() + TERRAIN_CELL / 2, y.ravel() - TERRAIN_CELL / 2])
    surface = RBFInterpolator(places[["x", "y"]], places["elevation"], kernel="linear")
    transform = Affine(TERRAIN_CELL, 0, west, 0, -TERRAIN_CELL, north)
    layout = {"height": x.shape[0], "width": x.shape[1], "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs=CRS, transform=transform, **layout) as raster:
        raster.write(surface(centres).reshape(x.shape), 1)


def logs_of(places: pd.DataFrame, soil: dict) -> pd.DataFrame:
    collars = places[["borehole", "x", "y"]]
    cover = collars.assign(top=0, bottom=places["bedrock_depth"], **soil)
    rock = collars.assign(top=places["bedrock_depth"], vs=ROCK_VS)
    return pd.concat([cover, rock]).sort_index(kind="stable")


def open_city(places: pd.DataFrame, folder: Path) -> City:
    write_terrain(places, folder / "terrain.tif")
    return City.around(places, folder, CRS)


def fifth_left_out(title: str, soil: dict, terrain: dict, folder: Path) -> None:
    places = read_places()
    city = open_city(places, folder)
    print_score_header(title)

    def predicted(evidence: Callable[[pd.DataFrame], dict]) -> pd.DataFrame:
        def predict(given: pd.DataFrame, left_out: pd.DataFrame) -> pd.DataFrame:
            return mapped_at(city.study(**evidence(given), **terrain), left_out, *QUANTITIES)

        return in_turn(places, predict)

    def as_logs(given: pd.DataFrame) -> dict:
        return {"logs": logs_of(given, soil)}

    def as_points(given: pd.DataFrame) -> dict:
        logged = given.sample(LOGS_BESIDE_POINTS, random_state=SEED)
        return {"logs": logs_of(logged, soil), "depths": given.drop(logged.index)}

    depths_around = in_turn(places, partial(inverse_distance, "bedrock_depth"))
    periods_around = in_turn(places, partial(inverse_distance, "period"))
    for form, boreholes in (("logs", as_logs), ("points", as_points)):
        mapped = predicted(boreholes)
        label = f"Depth, left out; {form}"
        print_score(label, "bedrock_depth", mapped, places, inverse_distance=depths_around)

        mapped = predicted(lambda given, boreholes=boreholes: boreholes(given) | {"stations": given})
        label = f"Period, left out; {form} and stations"
        print_score(label, "period", mapped, places, inverse_distance=periods_around)

    mapped = predicted(lambda given: as_logs(places) | {"stations": given})
    law = in_turn(places, partial(power_law, "period", "bedrock_depth"))
    print_score("Period at a borehole with no station", "period", mapped, places, power_law=law)

    mapped = predicted(lambda given: as_logs(given) | {"stations": places})
    law = in_turn(places, partial(power_law, "bedrock_depth", "period"))
    print_score("Depth at a station with no borehole", "bedrock_depth", mapped, places, power_law=law)
    print_score("Not blind: period at those stations", "period", mapped, places)

    mapped = mapped_at(city.study(logs_of(places, soil), places, **terrain), places, *QUANTITIES)
    print_score("Not blind: period, all given", "period", mapped, places)
    print_score("Not blind: depth, all given", "bedrock_depth", mapped, places)


def third_given(folder: Path) -> None:
    """Many boreholes stand in pairs, which flatters a test that leaves out few of them."""
    places = read_places()
    city = open_city(places, folder)
    print_score_header("A third given, soil by name")
    thirds = [third for _, third in folds(places, 3)]
    others = [places.drop(third.index) for third in thirds]
    truth = pd.concat(others, ignore_index=True)

    def predicted(predict: Callable) -> Any:
        return pd.concat(map(predict, thirds, others), ignore_index=True)

    def predict(stations: bool, terrain: dict, given: pd.DataFrame, wanted: pd.DataFrame) -> pd.DataFrame:
        study = city.study(logs_of(given, NAMED_SOIL), given if stations else None, **terrain)
        return mapped_at(study, wanted, *QUANTITIES)

    depths_around = predicted(partial(inverse_distance, "bedrock_depth"))
    periods_around = predicted(partial(inverse_distance, "period"))
    for name, terrain in (("no terrain", {}), ("terrain", TERRAIN)):
        mapped = predicted(partial(predict, False, terrain))
        print_score(f"Depth; logs, {name}", "bedrock_depth", mapped, truth, inverse_distance=depths_around)
        mapped = predicted(partial(predict, True, terrain))
        label = f"Period; logs and stations, {name}"
        print_score(label, "period", mapped, truth, inverse_distance=periods_around)


PARTS = {
    "vs": partial(fifth_left_out, "Vs of 300, no terrain", CONSTANT_VS, {}),
    "vs-terrain": partial(fifth_left_out, "Vs of 300, terrain", CONSTANT_VS, TERRAIN),
    "named": partial(fifth_left_out, "Soil by name, no terrain", NAMED_SOIL, {}),
    "named-terrain": partial(fifth_left_out, "Soil by name, terrain", NAMED_SOIL, TERRAIN),
    "sparse": third_given,
}
