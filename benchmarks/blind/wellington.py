"""Wellington: six deep profiles cut at 20 m, without and with the H/V period that was measured at each.

The measured periods guided the inversions that gave the profiles, so the two are not fully independent.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.blind.profiles import cut_at, shown_by
from benchmarks.blind.scores import print_header, print_row, print_score, print_score_header
from benchmarks.blind.trial import DATA, City, mapped_at, projected

FOLDER = DATA / "wellington"
CRS = "EPSG:2193"
# In m.
CUT = 20
# Of the several inversions of a site, the one with a layering ratio that all sites have.
INVERSION = "LR2.0"


def read_stations() -> pd.DataFrame:
    sites = pd.read_csv(FOLDER / "sites.csv").dropna(subset="f0_hv_hz").reset_index(drop=True)
    return projected(sites, CRS).assign(station=sites["site"], period=1 / sites["f0_hv_hz"])


def read_profile(station: pd.Series) -> pd.DataFrame:
    """The file is a staircase, with a row for the top and for the bottom of each layer."""
    path = next((FOLDER / "profiles").glob(f"*({station['site']})*{INVERSION}.txt"))
    depth, vs = np.loadtxt(path, unpack=True)
    layers = pd.DataFrame({"top": depth[::2], "bottom": depth[1::2], "vs": vs[::2]})
    return layers.assign(borehole=station["site"], x=station["x"], y=station["y"])


def cut(folder: Path) -> None:
    stations = read_stations()
    layers = pd.concat([read_profile(station) for _, station in stations.iterrows()], ignore_index=True)
    logs = cut_at(layers, CUT)
    whole = shown_by(layers)
    short = shown_by(logs)
    city = City.around(stations, folder, CRS)
    alone = mapped_at(city.study(logs), stations, "vs30", "period", "bedrock_depth")
    measured = mapped_at(city.study(logs, stations), stations, "vs30", "period", "bedrock_depth")
    # Depth is in proportion to period if the logged soil goes on as it is.
    scaled_depth = short["soil_depth"] * stations["period"] / short["soil_period"]

    print_score_header(f"Cut at {CUT} m")
    print_score("Vs30", "vs30", alone, whole, last_layer=short["continued_vs30"])
    print_score("Period, against the profile's", "period", alone, whole, rock_under_log=short["soil_period"])
    baselines = {"rock_under_log": short["soil_period"], "whole_profile": whole["period"]}
    print_score("Period, against H/V", "period", alone, stations, **baselines)
    print_score("Depth", "bedrock_depth", alone, whole, rock_under_log=short["soil_depth"])
    print_score("Vs30, given H/V", "vs30", measured, whole, last_layer=short["continued_vs30"])
    print_score("Depth, given H/V", "bedrock_depth", measured, whole, log_scaled=scaled_depth)
    print_score("Not blind: period, given H/V", "period", measured, stations)

    print_header("Site", *stations["site"])
    print_row("Period by H/V, s", *stations["period"].round(2))
    print_row("Period of the cut log, s", *alone["period"].round(2))
    print_row("Depth in the profile, m", *whole["bedrock_depth"].round())
    print_row("Depth under the cut log, m", *alone["bedrock_depth"].round())
    print_row("The same given H/V, m", *measured["bedrock_depth"].round())


PARTS = {"cut": cut}
