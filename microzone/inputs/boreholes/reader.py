"""Reading all the borehole files of a project."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd

from microzone.errors import Problem, Problems
from microzone.inputs.boreholes.classify import role_of
from microzone.inputs.boreholes.collars import collar_points, match_collars, with_distinct_names
from microzone.inputs.boreholes.formats import read_borehole_file
from microzone.inputs.boreholes.logs import Logs, build_logs
from microzone.inputs.boreholes.roles import sort_tables
from microzone.inputs.files import matching_parts
from microzone.inputs.tables.reader import TableReader
from microzone.inputs.tables.table import Table
from microzone.notes import Notes
from microzone.project.boreholes import BoreholeSettings


def read_boreholes(
    settings: BoreholeSettings, default_crs: str | None, problems: Problems, notes: Notes
) -> tuple[Logs, gpd.GeoSeries]:
    """Return the logs of the sound boreholes, and their positions by name. Faults go into `problems`."""
    reader = TableReader(settings, notes, section="boreholes")
    tables = _read_files(settings.path, reader, problems)
    collar_tables = []
    if settings.collars:
        collar_tables = _read_files([settings.collars], reader, problems)
    if tables and not problems.found:
        problems.found += reader.missing_headers([*tables, *collar_tables])
    if len(collar_tables) > 1:
        # Of a workbook named as the collars, only the sheets that hold nothing else are that.
        collar_tables = [table for table in collar_tables if role_of(table) == "collars"]
    rows = sort_tables(tables, collar_tables, problems, notes).with_matched_names(notes)

    # A file that could not be read may hold the positions, so none is reported as missing until all are read.
    all_files_read = all(problem.row or problem.borehole for problem in problems.found)
    points = collar_points(rows.position_tables, settings.crs or default_crs, problems, notes)
    positions = gpd.GeoSeries()
    if points is not None:
        rows, points = with_distinct_names(rows, points, notes)
        named_after_file = {table.label for table in tables if "borehole" not in table.values}
        rows, positions = match_collars(rows, points, named_after_file, all_files_read, problems, notes)
    elif all_files_read and tables and not rows.position_tables:
        remedy = "Add x and y, or lon and lat, or name a point layer as collars under [boreholes]"
        problems.found.append(Problem("the boreholes have no positions", remedy, tables[0].file))

    logs = build_logs(rows, problems, notes, settings.vs_source)
    if logs.layers.empty and not problems.found:
        remedy = "Name a table of layers, samples or soundings as path under [boreholes]"
        file = tables[0].file if tables else str(settings.path[0])
        problems.found.append(Problem("the files hold no logs", remedy, file))
    return logs, positions


def _read_files(patterns: Sequence[Path], reader: TableReader, problems: Problems) -> list[Table]:
    """Read each file that the patterns name, once. One that fails does not stop the others."""
    paths: list[Path] = []
    for pattern in patterns:
        with problems.gathered():
            paths += matching_parts([pattern])
    tables: list[Table] = []
    for path in dict.fromkeys(paths):
        with problems.gathered():
            tables += read_borehole_file(path, reader)
    return tables
