"""Kai Tak, Hong Kong: SPT logs down to granite, cut short or left out.

No Vs was measured. The truth is the whole log, with the Vs that its blow counts give. The logs go back in as
a table of those velocities, so the error of the correlation is no part of the test.
"""

from functools import partial
from pathlib import Path

import pandas as pd

import microzone as mz
from benchmarks.blind.cuts import score_cuts, score_left_out, study_of_cut
from benchmarks.blind.profiles import logged_layers
from benchmarks.blind.trial import DATA, FOLDS, City

LOGS = DATA / "kaitak" / "64475_ASD012162.ags"
CRS = "EPSG:2326"


def read_layers(folder: Path) -> pd.DataFrame:
    project = folder / "whole.toml"
    project.write_text(f'crs = "{CRS}"\n[boreholes]\npath = "{LOGS.as_posix()}"\n[grid]\ncell_size = 0\n')
    study = mz.open_project(project, changes={"uncertainty": {"realisations": 0}})
    return logged_layers(study, folder / "whole")


def cut(title: str, fold_count: int, folder: Path) -> None:
    layers = read_layers(folder)
    city = City.around(layers, folder, CRS)
    score_cuts(title, layers, partial(study_of_cut, city, layers), fold_count)


def left_out(folder: Path) -> None:
    layers = read_layers(folder)
    score_left_out(City.around(layers, folder, CRS), layers)


PARTS = {
    "fifth-cut": partial(cut, "A fifth cut at a time", FOLDS),
    "all-cut": partial(cut, "All cut at once", 1),
    "left-out": left_out,
}
