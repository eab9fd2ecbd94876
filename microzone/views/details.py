"""From a study and the name of a place to that place's folder."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from microzone.errors import InputError, Problem
from microzone.features.borehole_cells import compare_with_cells
from microzone.features.sites import site_columns
from microzone.fields.cell_remarks import cell_remark
from microzone.language import in_language, translate
from microzone.names import file_name
from microzone.notes import Notes, listing
from microzone.outputs.figures.place import draw_place
from microzone.outputs.place import PLACE_RECORD, Place, write_numbers, write_place_record
from microzone.results.folder import staged_results
from microzone.study import Study
from microzone.views.place import describe_place
from microzone.views.sheets import write_drain_sheet, write_site_sheet


class Details(NamedTuple):
    """What was written of one place. A drain has only `checks`, and a borehole or a position only `place`."""

    folder: Path
    place: Place | None
    checks: pd.DataFrame | None
    notes: Notes


def write_details(study: Study, kind: str, which: Any, out: Path | None) -> Details:
    """`which` is the name of a borehole, site or drain, or the x and y of a position."""
    name = "{:.0f} {:.0f}".format(*which) if kind == "position" else which
    out = out or Path(file_name(f"{kind} {name}"))
    notes = study.territory.notes
    place = None
    checks = None
    with in_language(study.territory.project.language), staged_results(out, PLACE_RECORD) as folder:
        if kind == "drain":
            checks = write_drain_sheet(study, name, folder / "sheet.html")
        elif kind == "site":
            checks = write_site_sheet(study, name, folder / "sheet.html")
            place = _site(study, name)
        elif kind == "borehole":
            place = _borehole(study, name)
        else:
            place = _position(study, name, *which)
        if place:
            draw_place(place, folder / "site.png")
            write_numbers(place, folder)
        write_place_record(place, notes, folder)
    return Details(out, place, checks, notes)


def _borehole(study: Study, name: str) -> Place:
    names = study.territory.collars["borehole"]
    index = np.flatnonzero(names == name)
    if len(index) == 0:
        raise InputError(Problem(f"there is no borehole {name}", f"Use one of {listing(names, 12)}"))
    column = study.territory.ground.model.logs.take(index)
    title = translate("Borehole {name}", name=name)
    place = describe_place(study, title, column, study.territory.evidence.xy[index])
    cell = compare_with_cells(study.territory, index).iloc[0].dropna().to_dict()
    place = replace(place, numbers=place.numbers | cell)
    if cell.get("cell_cause"):
        # Notes are kept in English.
        with in_language("en"):
            study.territory.notes.warn("{remark}", remark=cell_remark(place.numbers))
    return place


def _site(study: Study, name: str) -> Place | None:
    """None if the site has no ground."""
    sites = study.features.sites
    assert sites
    index = np.flatnonzero(sites.layer["site"] == name)
    column, has_ground = site_columns(study.territory, sites, index)
    if not has_ground[0]:
        return None
    return describe_place(study, translate("Site {name}", name=name), column, sites.xy[index])


def _position(study: Study, name: str, x: float, y: float) -> Place:
    west, south, east, north = study.area.bounds
    if not (west <= x <= east and south <= y <= north):
        remedy = f"Give x from {west:.0f} to {east:.0f} and y from {south:.0f} to {north:.0f}"
        raise InputError(Problem("the position is outside the study area", f"{remedy}, in {study.crs.name}"))
    xy = np.array([[x, y]])
    column, has_ground = study.territory.ground.columns_at(xy)
    if not has_ground[0]:
        cause = "the ground model has no evidence there"
        raise InputError(Problem(cause, "Choose a place that the maps cover"))
    return describe_place(study, translate("Modelled ground at {position}", position=name), column, xy)
