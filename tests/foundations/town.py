"""Many sites in one project, each on a log of its own, checked as a run checks them."""

import pandas as pd

import microzone as mz
from microzone.features.sites import site_tables

X, Y = 400_000, 4_500_000
FIRM_LOAM = {"soil": "loam", "vs": 250, "density": 1900, "phi": 20, "cohesion": 20, "modulus": 15}
FIRM_LOAM |= {"liquidity_index": 0.3}
DENSE_SAND = {"soil": "medium sand", "vs": 250, "density": 1900, "phi": 34, "cohesion": 1, "modulus": 35}
SOFT_CLAY = {"soil": "clay", "vs": 110, "density": 1750, "phi": 20, "cohesion": 12, "modulus": 8}
SOFT_CLAY |= {"liquidity_index": 0.8}
GRANITE = {"soil": "granite", "vs": 1500, "density": 2500, "rock_strength": 50_000}
BEDROCK = {"soil": "rock", "vs": 1200, "density": 2300}
STRIP = {"width": 1.5, "depth": 1.5, "load": 180}


def ground(*layers, water=30, under=BEDROCK):
    """The rows of a log. Each layer is its bottom and its soil, and `under` is the half-space, if any."""
    rows = [soil | {"bottom": bottom} for bottom, soil in layers] + ([under] if under else [])
    tops = [0, *(bottom for bottom, _ in layers)]
    return [row | {"top": top, "water_depth": water} for row, top in zip(rows, tops, strict=False)]


LOAM = ground((25, FIRM_LOAM))
SAND = ground((25, DENSE_SAND))
WET_SAND = ground((30, DENSE_SAND | {"spt_n": 45}), water=0.5)
ROCK = ground((1, FIRM_LOAM), (30, GRANITE))
STIFF_SAND = ground((25, DENSE_SAND | {"phi": 36, "modulus": 60}))
STIFF_CLAY = FIRM_LOAM | {"soil": "clay", "vs": 520, "cohesion": 50, "modulus": 20, "liquidity_index": 0}
PAD = {"shape": "square", "width": 2, "depth": 1.5, "load": 600}
RAFT = {"shape": "raft", "width": 20, "length": 30, "depth": 3, "load": 70_000}
CHIMNEY = {"shape": "square", "width": 8, "depth": 3, "load": 5000, "structure": "chimney"}
BASEMENT = STRIP | {"depth": 2.5, "basement_depth": 2, "floor_thickness": 0.1, "load": 150}


def called(description, soil=FIRM_LOAM, **changes):
    return ground((10, soil | {"soil": description} | changes), (25, FIRM_LOAM))


def buried(top, bottom, soil, water=30):
    return ground((top, FIRM_LOAM), (bottom, soil), (25, FIRM_LOAM), water=water)


def crust_over(clay, top=3.1):
    return ground((top, DENSE_SAND | {"spt_n": 30}), (25, clay), water=1)


def write_town(folder, logs, sites, hazard="intensity = 5", positions=None):
    """Write a project from logs by name and a list of sites. The logs are 300 m apart unless placed."""
    rows = []
    for number, (name, log) in enumerate(logs.items()):
        east, north = positions[name] if positions else (300 * (number % 30), 300 * (number // 30))
        rows += [{"borehole": name, "x": X + east, "y": Y + north} | row for row in log]
    pd.DataFrame(rows).to_csv(folder / "layers.csv", index=False)
    pd.DataFrame(sites).to_csv(folder / "sites.csv", index=False)
    project = f"""
        crs = "EPSG:32638"
        [boreholes]
        path = "layers.csv"
        [grid]
        cell_size = 0
        [sites]
        path = "sites.csv"
        defaults = {{ frost_index = 0 }}
        [hazard]
        {hazard}
    """
    (folder / "project.toml").write_text(project, encoding="utf-8")
    return folder / "project.toml"


def results_of(project):
    """The layer `sites` by site, the table `checks` by site and check, and the warnings."""
    study = mz.open_project(project)
    tables = site_tables(study.territory, study.analysis, study.features.sites)
    checks = tables["checks"].set_index(["site", "check"])
    return tables["sites"].set_index("site"), checks, study.notes["warnings"]


def on_own_logs(folder, cases, hazard="intensity = 5"):
    """The results of sites by name, each of which is given as its log and its row."""
    logs = {f"B{number}": log for number, (log, *_) in enumerate(cases.values())}
    sites = [
        {"site": name, "borehole": borehole} | site
        for borehole, (name, (_, site, *_)) in zip(logs, cases.items(), strict=True)
    ]
    return results_of(write_town(folder, logs, sites, hazard))
