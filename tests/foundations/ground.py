"""Builders for the tests of foundations."""

from dataclasses import replace

import numpy as np
import pandas as pd

import microzone as mz
from microzone.columns import concatenate
from microzone.foundations.footings import CHOICES, Footings
from microzone.foundations.liquefiable import Earthquake
from microzone.foundations.suite import check_sites
from microzone.project.foundations import FoundationSettings
from microzone.soils.constants import GRAVITY
from microzone.working import Line

LOAM = {"soil": "loam", "liquidity_index": 0.4, "phi": 20, "cohesion": 25, "modulus": 15}
SAND = {"soil": "sand", "sand_grade": 3, "phi": 33, "cohesion": 1, "modulus": 30}
PAD = {"width": 2, "length": 3, "depth": 2, "load": 1200}


def layer(thickness, soil=LOAM, weight=18, **changes):
    return {"thickness": thickness, "vs": 260, "density": 1000 * weight / GRAVITY} | soil | changes


def column(*layers, water=100, bedrock=True):
    rows = [*layers, {"vs": 1200, "density": 2300}] if bedrock else layers
    return mz.Columns.from_table(pd.DataFrame(rows).assign(borehole="A", water_depth=water))


def continued(log, fill, **changes):
    """A short log with these layers filled in below it, down to an estimate of bedrock."""
    below = column(*fill, bedrock=False)
    both = concatenate([log, below])
    filled = np.r_[np.zeros(len(log.vs)), np.ones(len(below.vs))]
    joined = replace(
        log,
        **{name: getattr(both, name) for name in ("thickness", "vs", "density", "damping", "soil", "unit")},
        offsets=np.array([0, len(filled)]),
        properties={**both.properties, "filled": filled},
        bedrock_depth=log.depth + below.depth,
    )
    return replace(joined, **changes)


def checked(ground, *sites, xy=None, zoning=None, pga=None, magnitude=7.5, **settings):
    """Every check of some footings on one column, by name."""
    table = pd.DataFrame(sites)
    for name in CHOICES.keys() & set(table):
        table[name] = table[name].map({text: place for place, text in enumerate(CHOICES[name])})
    values = {"width": np.full(len(sites), np.nan)} | {name: table[name].to_numpy(float) for name in table}
    result = check_sites(
        Footings.of(values),
        ground.take(np.zeros(len(sites), int)),
        np.full((len(sites), 2), np.nan) if xy is None else np.array(xy, float),
        FoundationSettings(**settings),
        {name: np.repeat([value], len(sites), axis=0) for name, value in (zoning or {}).items()},
        pga and Earthquake(magnitude, np.full(len(sites), pga)),
    )
    return {check.name: check for check in result.checks} | {"fields": result.fields}


def row(name, ground, site, **rest):
    """One check of one footing, as its row of the table."""
    return checked(ground, site, **rest)[name].rows().iloc[0]


def printed(check, symbol, index=0):
    """The last value that the sheet gives a symbol."""
    lines = [line for line in check.working.lines(index) if isinstance(line, Line) and line.symbol == symbol]
    return float(lines[-1].result.replace("−", "-"))
