"""Christchurch: the ratio of surface to rock spectra in weak motion. No records are at hand to score it.

The mapped columns stand beside a reference: the same logged soil over Vs = 75·z^0.42, a fit to the soft
profiles of San Francisco Bay. Both are solved here, linearly, for one motion.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

import microzone as mz
from benchmarks.blind import christchurch
from benchmarks.blind.profiles import ROCK_VS
from benchmarks.blind.scores import print_header, print_row
from benchmarks.blind.trial import even_sample

PERIODS = (0.1, 0.2, 0.3, 0.5, 1, 2, 3)
SAMPLE_SIZE = 40
# The reference profile: Vs at 1 m in m/s, its exponent, and the depth in m at which it reaches rock.
DEEP_VS = 75
DEEP_EXPONENT = 0.42
DEEP_ROCK = (ROCK_VS / DEEP_VS) ** (1 / DEEP_EXPONENT)
DEEP_LAYERS = 30
# The motion has the shape of Brune's (1970) source at a magnitude near 6: its corner in Hz, the decay κ of
# high frequencies in s, and the duration in s.
CORNER = 0.35
KAPPA = 0.04
DURATION = 8
FREQUENCIES = np.geomspace(0.05, 50, 600)
AMPLITUDES = FREQUENCIES**2 / (CORNER**2 + FREQUENCIES**2) * np.exp(-np.pi * KAPPA * FREQUENCIES) / 1000


def log_ratios(columns: mz.Columns) -> np.ndarray:
    """ln of surface over rock Sa, by column and period."""
    rock = mz.RvtMotion(FREQUENCIES, AMPLITUDES, DURATION).spectrum(PERIODS)
    curves = np.abs(mz.transfer_function(columns, FREQUENCIES))
    surface = [mz.RvtMotion(FREQUENCIES, AMPLITUDES * curve, DURATION).spectrum(PERIODS) for curve in curves]
    return np.log(surface / rock)


def reference_columns(mapped: mz.Columns, rock_depths: np.ndarray) -> mz.Columns:
    """Density and damping are left to follow from Vs."""
    tables = []
    for index, rock_depth in enumerate(rock_depths):
        layers = slice(mapped.offsets[index], mapped.offsets[index + 1])
        log_depth = min(mapped.log_depth[index], rock_depth)
        bottoms = np.cumsum(mapped.thickness[layers]).clip(max=log_depth)
        logged = pd.DataFrame({"thickness": np.diff(bottoms, prepend=0), "vs": mapped.vs[layers]})

        boundaries = np.geomspace(log_depth, rock_depth, DEEP_LAYERS + 1)
        middles = (boundaries[:-1] + boundaries[1:]) / 2
        deep_vs = np.minimum(DEEP_VS * middles**DEEP_EXPONENT, ROCK_VS)
        deep = pd.DataFrame({"thickness": np.diff(boundaries), "vs": deep_vs})

        soil = pd.concat([logged, deep]).query("thickness > 0.01")
        tables.append(pd.concat([soil, pd.DataFrame({"vs": [ROCK_VS]})]).assign(borehole=f"place {index}"))
    return mz.Columns.from_table(pd.concat(tables, ignore_index=True))


def ratios(folder: Path) -> None:
    city = christchurch.open_city(folder)
    stations = christchurch.read_stations()
    cones = pd.read_csv(christchurch.FOLDER / "layers.csv")
    sample = even_sample(shapely.multipoints(cones[["x", "y"]]).convex_hull, SAMPLE_SIZE)
    no_depths = city.study(**christchurch.CONES)
    with_depths = city.study(depths=christchurch.read_depths(), **christchurch.CONES)

    for title, places in (("stations", stations), ("even places", sample)):
        periods = [f"{period} s" for period in PERIODS]
        print_header(f"Geometric mean of {len(places)} {title}", *periods, "Rms of ln from the reference")
        for name, study in (("no depths", no_depths), ("basin's depths", with_depths)):
            columns = study.columns_at(places[["x", "y"]])
            rock_depths = columns.bedrock_depth if study is with_depths else np.full(len(places), DEEP_ROCK)
            mapped = log_ratios(columns)
            reference = log_ratios(reference_columns(columns, rock_depths))
            distance = np.sqrt(np.mean((mapped - reference) ** 2))
            print_row(f"Mapped, {name}", *np.exp(mapped.mean(axis=0)).round(2), f"{distance:.2f}")
            print_row(f"Reference, {name}", *np.exp(reference.mean(axis=0)).round(2), "")


PARTS = {"ratios": ratios}
