"""The public records and DEEPSOIL runs, as inputs of the solvers."""

import numpy as np
import obspy
import pandas as pd

import microzone as mz
from microzone.response.curves import CurveTable
from microzone.response.nonlinear.solver import NonlinearSolver
from microzone.response.nonlinear.springs import YIELD_STRAINS, masing_damping
from tests.measurements.public import STRONG_EARTHQUAKES

SENSOR_DEPTH = 118


def kiknet_column():
    table = {"thickness": [1, 33, 22, 30, 32, None], "vs": [110, 250, 1200, 490, 700, 700]}
    return mz.Columns.from_table(pd.DataFrame(table).assign(borehole="FKSH11", water_depth=1))


def kiknet_pairs(shared, is_strong):
    """The record in the borehole and that at the surface, for each component."""
    surface_files = sorted((shared / "kiknet").glob("*2.MSEED"))
    chosen = [
        path for path in surface_files if any(event in path.name for event in STRONG_EARTHQUAKES) == is_strong
    ]
    return [(_record(str(path).replace("2.MSEED", "1.MSEED")), _record(str(path))) for path in chosen]


def _record(path):
    trace = obspy.read(path)[0]
    return mz.Record(trace.data - trace.data.mean(), trace.stats.delta)


def deepsoil_curves(layer):
    """DEEPSOIL's backbone, GQ/H, and Phillips and Hashash's damping for it, as a table."""
    modulus = layer["density (kg/m3)"] * layer["vs (m/s)"] ** 2 / 1000
    x = YIELD_STRAINS * modulus / layer["strength (kPa)"]
    rising = layer["theta4"] * x ** layer["theta5"]
    theta = np.minimum(
        1, layer["theta1"] + layer["theta2"] * rising / (layer["theta3"] ** layer["theta5"] + rising)
    )
    ratio = 2 / (1 + x + np.sqrt((1 + x) ** 2 - 4 * theta * x))
    share = layer["p1"] - layer["p2"] * (1 - ratio) ** layer["p3"]
    hysteretic = share * masing_damping((ratio * YIELD_STRAINS)[None])[0]
    return CurveTable(YIELD_STRAINS, ratio, layer["damping"] + hysteretic)


def against_deepsoil(folder):
    """The rms of ln(our Sa / DEEPSOIL's) from 0.05 s up, and the peak strain of each."""
    layers = pd.read_csv(folder / "layers.csv")
    names = [f"layer {number}" for number in range(len(layers))]
    table = layers.iloc[:, :3].set_axis(["thickness", "vs", "density"], axis=1)
    column = mz.Columns.from_table(
        table.assign(borehole="A", unit=names, undrained_strength=layers["strength (kPa)"])
    )
    curves = {
        name: deepsoil_curves(layer) for name, (_, layer) in zip(names[:-1], layers.iterrows(), strict=False)
    }
    periods, spectrum = (
        pd.read_csv(folder / "surface_spectrum.csv").query("`period (s)` >= 0.05").to_numpy().T
    )
    response = NonlinearSolver(tables=curves).solve(
        column, mz.read_record(folder / "input.csv"), periods, np.ones(1)
    )
    error = np.sqrt(np.mean(np.log(response.surface.spectrum[0] / spectrum) ** 2))
    return error, response.peak_strain[0], pd.read_csv(folder / "peak_strain.csv")["strain (%)"].max() / 100
