"""Looking through a folder for the files that a project can use."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal

import geopandas as gpd
import pyogrio
from pyogrio.errors import DataSourceError
from pyproj import CRS

from microzone.errors import InputError, Problem
from microzone.inputs.boreholes.classify import role_of
from microzone.inputs.boreholes.formats import borehole_format_of, read_borehole_file
from microzone.inputs.coordinates import may_be_swapped
from microzone.inputs.tables.quantities import GROUND
from microzone.inputs.tables.reader import TableReader
from microzone.inputs.tables.table import Table
from microzone.inputs.tables.vocabulary import plain
from microzone.inputs.vector import is_vector, read_vector
from microzone.notes import Notes
from microzone.project.tables import TableSettings

Use = Literal["boreholes", "geology", "bedrock", "sites", "measurements", "nothing"]

# A sounding with no header is taken to have its columns in this order.
SOUNDING_COLUMNS = {"depth": 1, "cone_resistance": 2, "sleeve_friction": 3}
# The readings of a sounding are at most this far apart, in m.
_LONGEST_SOUNDING_STEP = 0.25
_MOST_FILES = 50_000
# Any one of these headers shows that a table is not of boreholes.
_TELLING_HEADERS: dict[Use, set[str]] = {
    "sites": set(map(plain, ("load", "storeys", "нагрузка", "этажность"))),
    "measurements": set(map(plain, ("station", "станция"))),
}


@dataclass(frozen=True)
class FoundFile:
    """A file, or a layer of one, and what it is good for.

    Attributes
    ----------
    path, use
        Where it is, and the section of the project file that it belongs in.
    remark
        Why it is good for nothing, if it is.
    needs_crs, has_crs
        Whether it has positions with no coordinate system, and the system of those that have one.
    numbered
        True for a sounding with no header, whose columns must be given by number.
    unit_field
        The field that names the units of a geological map.
    russian_axes
        True if its X may be the northing.
    headers
        The headers of a table that is not recognised.
    """

    path: Path
    use: Use
    remark: str = ""
    needs_crs: bool = False
    has_crs: CRS | None = None
    numbered: bool = False
    unit_field: str = ""
    russian_axes: bool = False
    headers: tuple[str, ...] = ()


def scan_folder(folder: Path) -> list[FoundFile]:
    """Read every data file in a folder and its subfolders, and say what each is good for."""
    if not folder.is_dir():
        raise InputError(Problem("no such folder", "Give the folder that holds the data", str(folder)))
    files = list(islice(_data_files(folder), _MOST_FILES + 1))
    if len(files) > _MOST_FILES:
        cause = f"over {_MOST_FILES:,} files"
        raise InputError(Problem(cause, "Give the folder of one project", str(folder)))
    found = []
    for file in files:
        for path in _layers_of(file):
            try:
                found.append(_as_polygons(path) or _as_tables(path))
            except InputError as error:
                found.append(FoundFile(path, "nothing", remark=error.problems[0].cause))
    return found


def _data_files(folder: Path) -> Iterator[Path]:
    """Yield the files in a known format, but not hidden ones, nor earlier results."""
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError:
        return
    for path in paths:
        belongs_to_shapefile = path.suffix.lower() == ".dbf" and path.with_suffix(".shp").exists()
        if belongs_to_shapefile:
            continue
        if borehole_format_of(path) or is_vector(path):
            yield path
        elif path.is_dir() and not path.is_symlink() and not _is_result_folder(path):
            yield from _data_files(path)


def _is_result_folder(folder: Path) -> bool:
    return (folder / "run.json").exists()


def _layers_of(file: Path) -> list[Path]:
    """Return "file#layer" for each layer of a database that has several, or else just the file."""
    if file.suffix.lower() not in (".gpkg", ".gdb"):
        return [file]
    try:
        names = [name for name, _ in pyogrio.list_layers(file)]
    except DataSourceError:
        return [file]
    if len(names) <= 1:
        return [file]
    return [Path(f"{file}#{name}") for name in names]


def _as_polygons(path: Path) -> FoundFile | None:
    """Say what a layer of polygons is good for, or return None if it is not one."""
    file, _, _ = str(path).partition("#")
    if not is_vector(Path(file)) and not is_vector(path):
        return None
    features = read_vector(path)
    if not isinstance(features, gpd.GeoDataFrame) or not features.geom_type.str.contains("Polygon").any():
        return None
    unit_fields = [name for name in features.columns if GROUND.means(name, "unit")]
    if not unit_fields:
        return FoundFile(path, "nothing", "polygons with no unit field; for a geological map, set unit_field")
    crs = features.crs
    return FoundFile(path, "geology", needs_crs=crs is None, has_crs=crs, unit_field=unit_fields[0])


def _as_tables(path: Path) -> FoundFile:
    """Say what the tables in a file are good for."""
    tables = read_borehole_file(path, TableReader(TableSettings(), Notes()))
    if not tables:
        return FoundFile(path, "nothing", "it holds no positions, logs or tests")
    if not tables[0].has_header and _is_sounding(path):
        return FoundFile(path, "boreholes", numbered=True)
    use = _use_of(tables[0])
    if use == "boreholes" and not any(map(role_of, tables)):
        remark = "its headers are not recognised; name them with columns under [boreholes]"
        return FoundFile(path, "nothing", remark, headers=tables[0].headers)
    known_systems = [crs for crs in map(_crs_of, tables) if crs]
    needs_crs = any(map(_lacks_crs, tables))
    x_may_be_northing = any("x" in table.values and may_be_swapped(table) for table in tables)
    return FoundFile(
        path,
        use,
        needs_crs=needs_crs,
        has_crs=known_systems[0] if known_systems else None,
        russian_axes=needs_crs and x_may_be_northing,
    )


def _use_of(table: Table) -> Use:
    """Tell from its headers which section a table belongs in. Boreholes are the default."""
    if "bedrock_depth" in table.values and role_of(table) == "collars":
        return "bedrock"
    without_units = {plain(header.split(",")[0].split("(")[0]) for header in table.headers}
    for use, telling_headers in _TELLING_HEADERS.items():
        if without_units & telling_headers:
            return use
    return "boreholes"


def _crs_of(table: Table) -> CRS | None:
    """Return the coordinate system that a table states, or that its lon and lat imply."""
    if table.geometry is not None:
        return table.geometry.crs
    if "lon" in table.values:
        return CRS("EPSG:4326")
    return None


def _lacks_crs(table: Table) -> bool:
    has_coordinates = "x" in table.values or table.geometry is not None
    return has_coordinates and not _crs_of(table)


def _is_sounding(path: Path) -> bool:
    """Tell whether a file has three columns or more, and the first goes down a few centimetres at a time."""
    reader = TableReader(TableSettings(columns={**SOUNDING_COLUMNS}), Notes())
    table = reader.read(path)[0]
    if table.column_count != len(SOUNDING_COLUMNS) or "depth" not in table.values:
        return False
    usual_step = table.values["depth"].diff().median()
    return 0 < usual_step <= _LONGEST_SOUNDING_STEP
