"""AGS3 and AGS4 files, as tables. Only the parsing differs between the two editions.

A delivered file is not the user's to edit. So a blemish costs its row or its result, with a warning.
"""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from microzone.errors import InputError, Problem
from microzone.inputs.boreholes.formats.ags.columns import BOREHOLE_HEADINGS, COLLAR_GROUPS, GROUPS, cells_of
from microzone.inputs.boreholes.formats.ags.edition3 import is_ags3, parse_ags3
from microzone.inputs.boreholes.formats.ags.edition4 import parse_ags4
from microzone.inputs.boreholes.formats.ags.group import Group
from microzone.inputs.boreholes.formats.ags.placeholders import without_placeholders
from microzone.inputs.boreholes.formats.ags.strata import whole_logs
from microzone.inputs.tables.quantities import MEASURES
from microzone.inputs.tables.reader import TableReader
from microzone.inputs.tables.table import Table
from microzone.inputs.text import read_text
from microzone.notes import Notes, listing
from microzone.project.tables import TableSettings

# These are the EPSG codes of the national grids that LOCA_GREF may name.
_GRIDS = {"OSGB": 27700, "OSI": 29903, "ITM": 2157, "NZTM2000": 2193, "NZTM": 2193}
# The format settles the units, so a column of small values needs no second look. Only a density with no
# unit is left to the reader, which finds that it is in Mg/m³.
_SETTLED_UNITS = {name: "" for name in MEASURES if name != "density"}


def read_ags(path: Path, reader: TableReader) -> list[Table]:
    """Read a table from each group that describes the ground. Rows are lines of the file."""
    notes = reader.notes
    text = read_text(path, notes, reader.settings.encoding, forgives_damage=True)
    groups = without_placeholders(_read_groups(text, path, notes), path.name, notes)
    own_reader = TableReader(TableSettings(units=_SETTLED_UNITS), notes)
    strata = []
    grades = []
    tables = []
    for group in groups:
        table = own_reader.parse(cells_of(group), f"{path}, group {group.name}")
        if group.name in COLLAR_GROUPS:
            tables.append(_on_its_grid(table, group))
        elif group.name == "GEOL":
            strata.append(_without_blemishes(table, path.name, notes))
        elif group.name == "WETH":
            grades.append(_without_blemishes(table, path.name, notes))
        else:
            tables.append(_as_tests(table, path.name, notes))
    if strata:
        tables.append(_as_logs(strata, grades, path.name, notes))
    tables = [table for table in tables if _has_results(table)]
    if not tables:
        notes.warn("{file} holds no positions, logs or tests that are read.", file=path.name)
    return tables


def _read_groups(text: str, path: Path, notes: Notes) -> list[Group]:
    """Parse a file of either edition, and return the groups that are read and have rows."""
    if is_ags3(text):
        groups, misfits = parse_ags3(text, GROUPS)
        if misfits:
            template = "Rows of {file} that do not fit the headings of their group are left out: {rows}."
            notes.warn(template, file=path.name, rows=listing(misfits))
    else:
        groups = [group for group in parse_ags4(text, str(path)) if group.name in GROUPS]
    if not any(heading in group.rows for group in groups for heading in BOREHOLE_HEADINGS):
        remedy = "Give AGS3 with a HOLE group or AGS4 with a LOCA group, with commas between the values"
        raise InputError(Problem("the file holds no AGS boreholes", remedy, str(path)))
    return [group for group in groups if len(group.rows)]


def _as_logs(strata: list[Table], grades: list[Table], file: str, notes: Notes) -> Table:
    """Make one table of layers from the groups of strata and of grades, which a file may repeat."""
    all_strata = pd.concat([table.values for table in strata])
    all_grades = pd.concat([table.values for table in grades]) if grades else None
    return replace(strata[0], values=whole_logs(all_strata, all_grades, file, notes))


def _as_tests(table: Table, file: str, notes: Notes) -> Table:
    """Keep the tests and the water levels that can be used."""
    table = _without_blemishes(table, file, notes)
    if not table.has_any(*MEASURES):
        return table
    has_result = table.values.filter(MEASURES).notna().any(axis=1)
    has_depth = table.values.reindex(columns=["depth"])["depth"].notna()
    unplaced = table.values.index[has_result & ~has_depth]
    if len(unplaced):
        template = "Tests in {file} that have no depth are left out, in rows {rows}."
        notes.warn(template, file=file, rows=listing(unplaced))
    # A depth in AGS is always that of a point, never the top or bottom of a layer.
    return replace(table, values=table.values[has_result & has_depth], named=frozenset({"depth"}))


def _without_blemishes(table: Table, file: str, notes: Notes) -> Table:
    """Turn a table's problems into warnings, and drop the rows that name no borehole."""
    of_cells = [problem for problem in table.problems if problem.row]
    if of_cells:
        template = "{count} values in {file} are left out, in rows {rows}. The first: {cause}."
        rows = listing(problem.row for problem in of_cells)
        notes.warn(template, count=len(of_cells), file=file, rows=rows, cause=of_cells[0].cause)
    for problem in table.problems:
        if not problem.row:
            notes.warn("A column of {file} is left out: {cause}.", file=file, cause=problem.cause)
    is_nameless = table.values["borehole"] == ""
    if is_nameless.any():
        template = "Rows of {file} that name no borehole are left out: {rows}."
        notes.warn(template, file=file, rows=listing(table.values.index[is_nameless]))
    return replace(table, values=table.values[~is_nameless], problems=())


def _has_results(table: Table) -> bool:
    return len(table.values) > 0 and bool(set(table.values) - {"borehole", "depth"})


def _on_its_grid(collars: Table, group: Group) -> Table:
    """Give the collars their coordinate system, if all of them name the same known grid."""
    grids = set(group.texts("LOCA_GREF")) - {""}
    if len(grids) != 1 or "x" not in collars.values or "y" not in collars.values:
        return collars
    epsg_code = _GRIDS.get(grids.pop().upper())
    if epsg_code is None:
        return collars
    placed = collars.values.dropna()
    points = gpd.GeoSeries.from_xy(placed["x"], placed["y"], index=placed.index, crs=epsg_code)
    return replace(collars, geometry=points.reindex(collars.values.index))
