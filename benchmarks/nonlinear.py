"""The nonlinear solver beside PySeismoSoil and our equivalent-linear one: python -m benchmarks.nonlinear

Times are of one core. PySeismoSoil is not a dependency: install it to have it timed.
"""

import contextlib
import resource
import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

import microzone as mz
from benchmarks.timing import timed
from microzone.parallel import limit_workers
from microzone.response.curves import curves_for
from microzone.response.nonlinear.springs import YIELD_STRAINS, masing_damping
from tests.support import ROOT, columns_of

PERIODS = np.geomspace(0.01, 10, 100)
COLUMNS = 256
LAYER = 3


def random_columns(count):
    """30 m of soil whose Vs goes from 150 to 400 m/s, on rock. All but the first are scattered about that."""
    factors = np.random.default_rng(1).lognormal(0, 0.05, (count, 10))
    factors[0] = 1
    speeds = np.linspace(150, 400, 10) * factors
    logs = ([(LAYER, vs, 1850, 0.03) for vs in row] + [(None, 800, 2200, 0.01)] for row in speeds)
    return columns_of(*logs, plasticity_index=15)


def processor_time():
    """Of this process and of the programs that it has run."""
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def damping_hyperbola(curves):
    """PySeismoSoil damps by Masing's loops on a second hyperbola, fitted here to Darendeli's damping.

    Returns its reference strain over Darendeli's, and its power.
    """
    reference = curves.reference_strain[-1]
    wanted = [curves.at(np.full(10, strain))[1][-1] - curves.least_damping[-1] for strain in YIELD_STRAINS]

    def misfit(terms):
        backbone = YIELD_STRAINS / (1 + (YIELD_STRAINS / (terms[0] * reference)) ** terms[1])
        return (masing_damping(backbone[None])[0] - wanted)[YIELD_STRAINS < 0.01]

    return least_squares(misfit, (1, 0.7)).x


def pyseismosoil(column, record):
    """Its surface record, and the least time of two runs. Its hyperbolas are Darendeli's."""
    from PySeismoSoil.class_ground_motion import Ground_Motion
    from PySeismoSoil.class_parameters import HH_Param_Multi_Layer
    from PySeismoSoil.class_simulation import Nonlinear_Simulation
    from PySeismoSoil.class_Vs_profile import Vs_Profile

    curves = curves_for(column, {}, 0.5)
    soil = np.column_stack((column.thickness, column.vs, curves.least_damping, column.density, range(1, 11)))
    profile = Vs_Profile(np.vstack((soil, [0, 800, 0.01, 2200, 0])), damping_unit="1", density_unit="kg/m^3")
    moduli = column.density * column.vs**2
    # Its hybrid model turns to a second curve at gamma_t, which is put out of reach.
    second_curve = {"gamma_t": 10.0, "a": 10.0, "mu": 1.0, "Tmax": 1e5, "d": 1.0}
    hyperbolas = [
        second_curve | {"gamma_ref": strain, "s": 0.919, "beta": 1.0, "Gmax": modulus}
        for strain, modulus in zip(curves.reference_strain, moduli, strict=True)
    ]
    widening, power = damping_hyperbola(curves)
    for_damping = [one | {"gamma_ref": widening * one["gamma_ref"], "s": power} for one in hyperbolas]
    motion = Ground_Motion(record.acceleration, unit="g", dt=record.time_step)
    simulation = Nonlinear_Simulation(
        profile, motion, G_param=HH_Param_Multi_Layer(hyperbolas), xi_param=HH_Param_Multi_Layer(for_damping)
    )
    seconds = []
    for _ in range(2):
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            started = processor_time()
            results = simulation.run(sim_dir=str(Path(scratch) / "run"), verbose=False)
            seconds.append(processor_time() - started)
    return mz.Record(results.accel_on_surface.accel[:, 1] / 9.81, record.time_step), min(seconds)


def main():
    columns = random_columns(COLUMNS)
    recorded = mz.read_record(ROOT.parent / "shared" / "data" / "records" / "NIS090.AT2")
    print("| Rock pga, g | Nonlinear, ms | Equivalent-linear | Ratio | Combined |")
    for pga in (0.01, 0.1, 0.3):
        record = mz.Record(recorded.acceleration * pga / recorded.pga, recorded.time_step)
        solved = [
            timed(lambda method=method, record=record: mz.site_response(columns, record, PERIODS, method))
            for method in ("nonlinear", "equivalent-linear", "combined")
        ]
        nonlinear, equivalent, combined = (1e3 * seconds / COLUMNS for _, seconds in solved)
        print(
            f"| {pga} | {nonlinear:.2f} | {equivalent:.2f} | {nonlinear / equivalent:.2f} | {combined:.2f} |"
        )

    first = columns.take(np.array([0]))
    response, alone = timed(lambda: mz.site_response(first, record, PERIODS, "nonlinear"))
    print(f"One column alone takes {1e3 * alone:.1f} ms.")
    try:
        surface, seconds = pyseismosoil(first, record)
    except ImportError:
        print("PySeismoSoil is not installed.")
        return
    difference = np.sqrt(np.mean(np.log(response.spectrum[0] / surface.spectrum(PERIODS)) ** 2))
    print(f"PySeismoSoil takes {seconds:.2f} s.")
    print(f"That is {1e3 * seconds / nonlinear:.0f} times ours in a batch, or {seconds / alone:.0f} alone.")
    print(f"The spectra differ by {difference:.2f}, as the rms of ln.")


if __name__ == "__main__":
    with limit_workers(1):
        main()
