"""The combined and nonlinear methods in a project, on soft clay of a stated strength. All is synthetic."""

import json

import numpy as np
import pandas as pd
import pytest

import microzone as mz
from tests.support import write_files

LOGS = """borehole,x,y,water_depth,bottom,soil,vs,plasticity_index,undrained_strength
A,500000,4000000,2,14,clay,115,45,30
A,,,,,rock,900,,
B,500600,4000400,2,6,clay,125,45,30
B,,,,,rock,900,,
"""
TARGET = pd.Series({0: 0.4, 0.1: 0.8, 0.2: 1.0, 0.5: 0.7, 1: 0.35, 2: 0.16, 4: 0.07})
PROJECT = """crs = "EPSG:32638"
boreholes.path = "logs.csv"
grid.cell_size = 300
hazard = { magnitude = 6.5, spectrum = "rock.csv" }
[response]
method = "nonlinear"
curves = { clay = "vucetic-dobry" }
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    files = {"logs.csv": LOGS, "rock.csv": TARGET.to_csv(index_label="period", header=["acceleration"])}
    return write_files(tmp_path_factory.mktemp("clay"), files | {"project.toml": PROJECT})


@pytest.fixture(scope="module")
def results(project):
    return mz.open_project(project).compute(project.parent / "out")


def test_the_synthetic_records_are_written_and_have_the_spectrum_and_no_drift(project, results):
    paths = sorted((project.parent / "out" / "records").iterdir())
    assert len(paths) == 7
    assert "Synthetic" in paths[0].read_text()
    records = [mz.read_record(path) for path in paths]
    mean = np.exp(np.mean([np.log(record.spectrum(TARGET.index)) for record in records], axis=0))
    assert mean == pytest.approx(TARGET.to_numpy(), rel=0.1)
    for record in records:
        velocity = np.cumsum(record.acceleration)
        displacement = np.cumsum(velocity)
        assert abs(velocity[-1]) < 0.001 * np.abs(velocity).max()
        assert abs(displacement[-1]) < 0.01 * np.abs(displacement).max()
        energy = np.cumsum(record.acceleration**2)
        # Records of this magnitude on rock hold nine tenths of their energy in about 10 s.
        assert (
            6 < np.ptp(np.searchsorted(energy, np.array([0.05, 0.95]) * energy[-1])) * record.time_step < 16
        )


def test_the_written_records_give_the_same_map(project, results):
    study = mz.open_project(project, changes={"hazard": {"spectrum": None, "records": "out/records/*.csv"}})
    boreholes = results.layer("boreholes")
    assert study.evaluate(boreholes.geometry, "pga")["pga"].tolist() == pytest.approx(
        boreholes["pga"], rel=0.01
    )
    assert {"peak_strain", "strain_in_range", "stable", "pga_spread"} <= set(results.raster_names)
    assert any("Vucetic & Dobry" in text for text in results.record["assumptions"])


def test_the_equivalent_linear_method_flags_the_stress_and_names_another(project, tmp_path):
    study = mz.open_project(project, changes={"response": {"method": "equivalent-linear"}})
    results = study.compute(tmp_path)
    assert not results.layer("boreholes")["within_strength"].any()
    assert "within_strength" in results.flags_of("pga")
    assert any("stated strength" in text and '"combined"' in text for text in results.record["warnings"])
    assert not (tmp_path / "records").exists()


def test_a_boreholes_sheet_has_loops_within_the_strength_and_the_surface_records(
    cli, project, results, tmp_path
):
    assert cli("site", project, "--borehole", "A", "--out", tmp_path).code == 0
    loops = pd.read_csv(tmp_path / "loops_synthetic-1.csv")
    assert 20 < loops["stress (kPa)"].abs().max() <= 30
    peaks = [pd.read_csv(path)["acceleration (g)"].abs().max() for path in tmp_path.glob("surface_*.csv")]
    pga = json.loads((tmp_path / "site.json").read_text("utf-8"))["fields"]["pga"]
    assert np.exp(np.log(peaks).mean()) == pytest.approx(pga, rel=1e-3)
    assert pga == pytest.approx(results.layer("boreholes")["pga"][0])
    assert pd.read_csv(tmp_path / "profile.csv")["acceleration (g)"][0] == pytest.approx(pga, rel=0.1)


def test_an_unknown_curve_is_refused_with_its_row(project):
    with pytest.raises(mz.InputError, match=r'row 7: no published curves are named "vd".*vucetic-dobry'):
        mz.open_project(project, changes={"response": {"curves": {"clay": "vd"}}})
