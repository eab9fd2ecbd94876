"""Check Alameda's 15,605 buildings on a standard footing, in a whole run with no rasters.

The footprints, heights and Vs profiles are real. The profiles have no strength, soil or water, so synthetic
ones are made from their Vs: the results say nothing about Alameda.
"""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio

from benchmarks.timing import whole_run

OAKLAND = Path(__file__).parents[2] / "shared" / "data" / "oakland"
PROJECT = """
[boreholes]
path = "layers.csv"
[grid]
cell_size = 0
[hazard]
{hazard}
magnitude = 7
[sites]
path = "{folder}/buildings/alameda_buildings.shp"
defaults = {{ {footing}, depth = 1.5, load = 150, moment = 10, frost_index = 0 }}
"""
FOOTINGS = {"strip 1.2 m wide": "width = 1.2", "strip of the smallest width": 'shape = "strip"'}
# In weak shaking no site fails by liquefaction, so every one is checked on the logs nearby too.
HAZARDS = {"strong": "intensity = 7\npga = 0.25", "weak": "intensity = 4"}


def synthetic_layers():
    layers = pd.read_csv(OAKLAND / "layers.csv")
    vs = layers["vs"]
    soil = np.select([vs < 130, vs < 300, vs < 760], ["clay", "sand", "loam"], "rock")
    phi, cohesion = np.clip(vs / 7, 12, 36).round(), np.where(soil == "sand", 2, vs / 10).round()
    return layers.assign(soil=soil, phi=phi, cohesion=cohesion, modulus=(vs / 10).round(), water_depth=2)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        project, out = Path(scratch) / "project.toml", Path(scratch) / "out"
        synthetic_layers().to_csv(project.with_name("layers.csv"), index=False)
        for (name, footing), (shaking, hazard) in product(FOOTINGS.items(), HAZARDS.items()):
            project.write_text(PROJECT.format(folder=OAKLAND.as_posix(), footing=footing, hazard=hazard))
            run = whole_run(project, out)
            sites, checks = (
                pyogrio.read_dataframe(out / "microzone.gpkg", layer) for layer in ("sites", "checks")
            )
            print(
                f"{name}, {shaking} shaking: {len(sites)} sites, {len(checks)} checks, "
                f"{sites['verdict'].value_counts().to_dict()}; "
                f"{run}"
            )


if __name__ == "__main__":
    main()
