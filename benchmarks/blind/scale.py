"""Time and memory against the number of logs, most of them short, with 200 stations.

The peak is that of the whole process as Linux gives it, so run this without the other tests.
"""

import resource
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.blind.scores import print_header, print_row
from benchmarks.blind.trial import SEED, City, mapped_at

CRS = "EPSG:32638"
# The south-west corner of the square basin and its side, in m.
CORNER = (400_000, 4_500_000)
SIDE = 20_000
STATIONS = 200
POSITIONS = 1000
DEEP_SHARE = 0.05
LAYERS = 8
ROCK_VS = 1200
# The soil has Vs = SOIL_VS·z^SOIL_EXPONENT in m/s, with a scatter of ln Vs from layer to layer.
SOIL_VS = 120
SOIL_EXPONENT = 0.25
VS_SCATTER = 0.15


def scattered(count: int, random: np.random.Generator) -> pd.DataFrame:
    """Places with the depth of the basin, which is 40 to 200 m, and four times the travel time through it."""
    east, north = random.uniform(0, SIDE, (2, count))
    depth = 120 + 80 * np.sin(east / 2500) * np.cos(north / 3500)
    period = 4 * depth ** (1 - SOIL_EXPONENT) / (SOIL_VS * (1 - SOIL_EXPONENT))
    return pd.DataFrame({"x": CORNER[0] + east, "y": CORNER[1] + north, "depth": depth, "period": period})


def logs_of(count: int, random: np.random.Generator) -> pd.DataFrame:
    places = scattered(count, random).assign(borehole=[f"B{number}" for number in range(count)])
    is_deep = random.random(count) < DEEP_SHARE
    end = places["depth"].where(is_deep, random.uniform(8, 30, count))
    collars = places[["borehole", "x", "y"]]
    parts = []
    for layer in range(LAYERS):
        top = end * layer / LAYERS
        bottom = end * (layer + 1) / LAYERS
        vs = SOIL_VS * ((top + bottom) / 2) ** SOIL_EXPONENT * random.lognormal(0, VS_SCATTER, count)
        parts.append(collars.assign(top=top, bottom=bottom, vs=vs))
    parts.append(collars.assign(top=end, vs=ROCK_VS)[is_deep])
    return pd.concat(parts).sort_index(kind="stable").round(2)


def seconds_for(count: int, folder: Path) -> np.ndarray:
    """To write and open the project, to build the model, and to evaluate the positions with their ranges."""
    random = np.random.default_rng(SEED)
    logs = logs_of(count, random)
    stations = scattered(STATIONS, random).assign(station=[f"S{number}" for number in range(STATIONS)])
    places = scattered(POSITIONS, random)
    city = City.around(pd.concat([logs, stations, places]), folder, CRS)

    times = [time.process_time()]
    study = city.study(logs, stations)
    times.append(time.process_time())
    study.columns_at(places[["x", "y"]].head(1))
    times.append(time.process_time())
    mapped_at(study, places, "vs30", "period", "bedrock_depth")
    times.append(time.process_time())
    return np.diff(times)


def measure(count: int, folder: Path) -> None:
    # A small run first loads the compiled kernels.
    seconds_for(100, folder)
    seconds = seconds_for(count, folder)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print_header("Logs", "Open, s", "Build, s", f"Evaluate {POSITIONS:,} positions, s", "Peak, MB")
    print_row(f"{count:,}", *seconds.round(1), f"{megabytes:.0f}")


PARTS = {str(count): partial(measure, count) for count in (1250, 5000, 20_000)}
