"""The calculation sheet of one site or one drain."""

from pathlib import Path

import numpy as np
import pandas as pd

from microzone.checks import check_table
from microzone.errors import InputError, Problem
from microzone.features.drains import check_drains
from microzone.features.site_shaking import note_clashes
from microzone.features.sites import check_batch, neighbour_groups
from microzone.foundations.sheet_inputs import site_inputs
from microzone.notes import listing
from microzone.outputs.calculation_sheet import write_sheet
from microzone.study import Study

# What no sheet of a site checks.
_LEFT_OUT = "the stability of slopes and of the pit, the strength of the footing, and other load cases"


def write_site_sheet(study: Study, name: str, path: Path) -> pd.DataFrame:
    """Write one site's calculation sheet, and return its rows of `checks`."""
    territory = study.territory
    sites = study.features.sites
    if sites is None:
        raise InputError(Problem("the project has no sites", "Add a [sites] section", str(territory.path)))
    names = sites.layer["site"].to_numpy(object)
    site = _index_of(name, names.tolist(), "site")
    # The site is checked together with the neighbours whose loads reach it.
    groups = neighbour_groups(sites)
    batch = np.flatnonzero(groups == groups[site])
    checked, fields = check_batch(territory, study.analysis, sites, batch)
    place_in_batch = int(np.searchsorted(batch, site))
    if study.analysis.level:
        this_site = pd.DataFrame(fields).assign(site=names[batch]).iloc[[place_in_batch]]
        note_clashes(this_site, territory.notes)

    borehole = sites.layer["borehole"][site]
    ground = f"borehole {borehole}" if borehole else "interpolated by the ground model"
    inputs = site_inputs(checked.case, sites.xy[batch], territory.crs.name, ground, fields)
    project_name = territory.project.name or ""
    write_sheet(
        path, f"Site {name}", project_name, inputs, checked.checks, place_in_batch, territory.notes, _LEFT_OUT
    )
    table = check_table(names[batch], checked.checks, with_flags=True)
    return table[table["site"] == name].reset_index(drop=True)


def write_drain_sheet(study: Study, name: str, path: Path) -> pd.DataFrame:
    """Write one drain's calculation sheet, and return its rows of `drain_checks`."""
    territory = study.territory
    network = study.features.drains
    if network is None:
        raise InputError(Problem("the project has no drains", "Add a [drains] section", str(territory.path)))
    drain = _index_of(name, network.drains["drain"].tolist(), "drain")
    checked = check_drains(territory, network.only(drain))
    project_name = territory.project.name or ""
    write_sheet(path, f"Drain {name}", project_name, checked.inputs, checked.checks, 0, territory.notes)
    return check_table([name], checked.checks, key="drain")


def _index_of(name: str, names: list[str], kind: str) -> int:
    if name not in names:
        raise InputError(Problem(f'no {kind} is named "{name}"', f"The {kind}s are {listing(names, 12)}"))
    return names.index(name)
