"""Brussels: depth to bedrock and H/V period at 83 boreholes, which have no velocities.

Each borehole is given as one layer of soil on a hard half-space.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from affine import Affine
from scipy.interpolate import RBFInterpolator

from benchmarks.blind.baselines import inverse_distance, power_law
from benchmarks.blind.scores import print_score, print_score_header
from benchmarks.blind.trial import DATA, SEED, City, bounds_of, in_turn, mapped_at

CRS = "EPSG:31370"
SOILS = {"Vs of 300": {"vs": 300}, "soil by name": {"soil": "sand"}}
# In m/s. The data give none; the cover lies on Palaeozoic rock.
ROCK_VS = 2000
TERRAIN_CELL = 20
TERRAINS = {"no terrain": {}, "terrain": {"terrain": {"path": "terrain.tif"}}}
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


def score_trials(city: City, places: pd.DataFrame, soil: dict, terrain: dict) -> None:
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


def main(folder: Path) -> None:
    places = read_places()
    city = City.around(places, folder, CRS)
    write_terrain(places, folder / "terrain.tif")
    for soil_name, soil in SOILS.items():
        for terrain_name, terrain in TERRAINS.items():
            print_score_header(f"{soil_name}, {terrain_name}")
            score_trials(city, places, soil, terrain)
