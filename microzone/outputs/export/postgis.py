"""Publishing to PostGIS in one transaction. Tables are refilled, not dropped, so views and grants last."""

import re
from typing import TYPE_CHECKING

import geopandas as gpd
import pandas as pd
import shapely

from microzone.errors import InputError, Problem, import_extra
from microzone.notes import Notes, listing
from microzone.outputs.export.shapefile import cut_to_bytes
from microzone.results.first_release import as_first_released, has_best_estimates
from microzone.results.geopackage import spare_name
from microzone.results.layers import fields_of, layer_named

if TYPE_CHECKING:
    from psycopg import Connection

# A table is ours if its comment starts with this. No other is ever touched.
_OUR_COMMENT = "microzone:"
# PostgreSQL cuts names to this length.
_NAME_BYTES = 63
_CONNECTION_DEFAULTS = {"connect_timeout": 20, "client_encoding": "utf8"}
# PostgreSQL gives this error code when it is asked to change the type of a column that a view uses.
_FEATURE_NOT_SUPPORTED = "0A000"
# These are the SQL types for NumPy's kinds of data. Any other kind is stored as text.
_SQL_TYPES = {
    "b": "boolean",
    "i": "bigint",
    "u": "bigint",
    "f": "double precision",
    "M": "timestamp without time zone",
}
_TABLE_COMMENTS_QUERY = """
SELECT relname, coalesce(obj_description(pg_class.oid, 'pg_class'), '') FROM pg_class
JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE nspname = %s"""
_COLUMN_TYPES_QUERY = """
SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute
WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped"""


def publish(tables: dict[str, pd.DataFrame], address: str, schema: str, notes: Notes) -> str:
    """Replace what was published in the schema, and say where that is, without the password."""
    psycopg = import_extra("psycopg", "postgis", "publishing to PostGIS")
    settings = _parse_address(address)
    is_first_release = "boreholes" in tables and not has_best_estimates(tables["boreholes"].columns)
    try:
        with psycopg.connect(**(_CONNECTION_DEFAULTS | settings)) as database:
            # Behind another's lock, fail rather than queue and hold up every reader in turn.
            database.execute("SET LOCAL lock_timeout = '30s'")
            _prepare_schema(database, schema)
            stale = _stale_tables(database, schema, list(tables))
            for name in stale:
                database.execute(f"DELETE FROM {_quoted(schema, name)}")
            for name, table in tables.items():
                _refill(database, schema, name, table, is_first_release)
            place = f"schema {schema} of {database.info.dbname} on {database.info.host}"
    except psycopg.Error as error:
        raise InputError(_explain(error, settings.get("password"))) from None
    if stale:
        notes.warn("These tables are not in this result, and were emptied: {names}.", names=listing(stale))
    return place


def _parse_address(address: str) -> dict:
    """Read the settings of a connection from its address."""
    import psycopg

    # An unescaped @ or / would put part of the password into the host's name, and so into messages.
    if "@" not in address or re.fullmatch(r"\w+://[^/@]*@[^@]*", address):
        try:
            return psycopg.conninfo.conninfo_to_dict(address)
        except (psycopg.Error, UnicodeError):
            pass
    remedy = "Write postgresql://user@host:port/database, and put the password in PGPASSWORD or pgpass"
    raise InputError(Problem("the address of the database is not valid", remedy))


def _explain(error: Exception, password: str | None) -> Problem:
    """Turn the database's error into a cause and a remedy, with the password hidden."""
    message = str(error).strip().splitlines()[0].rstrip(".")
    if password:
        message = message.replace(password, "***")
    state = getattr(error, "sqlstate", None)
    if state is None:
        remedy = "Check the address, the network and the password"
    elif state == _FEATURE_NOT_SUPPORTED:
        remedy = "A view holds a column to its type: give the same --crs as before, or another --schema"
    else:
        remedy = "Show this to the database's administrator, or choose another --schema"
    return Problem(f"nothing was published ({message})", remedy)


def _prepare_schema(database: "Connection", schema: str) -> None:
    """Check that the database has PostGIS, and create the schema if it is not there."""
    if not database.execute("SELECT 1 FROM pg_extension WHERE extname = 'postgis'").fetchone():
        remedy = "Ask its administrator to run CREATE EXTENSION postgis"
        raise InputError(Problem("the database has no PostGIS", remedy))
    # IF NOT EXISTS would demand the right to create schemas even of one who has been given this one.
    if not database.execute("SELECT 1 FROM pg_namespace WHERE nspname = %s", [schema]).fetchone():
        database.execute(f"CREATE SCHEMA {_quoted(schema)}")


def _stale_tables(database: "Connection", schema: str, names: list[str]) -> list[str]:
    """Our tables in the schema that are not among `names`. Refuse a name that another's table has."""
    comments: dict[str, str] = dict(database.execute(_TABLE_COMMENTS_QUERY, [schema]).fetchall())
    ours = {name for name, comment in comments.items() if comment.startswith(_OUR_COMMENT)}
    foreign = [name for name in names if name in comments and name not in ours]
    if foreign:
        cause = f"schema {schema} already holds {listing(foreign)}, which microzone did not make"
        raise InputError(Problem(cause, "Choose another --schema"))
    return sorted(ours - set(names))


def _refill(
    database: "Connection", schema: str, name: str, table: pd.DataFrame, is_first_release: bool
) -> None:
    """Replace the rows of one table, creating it if need be, and describe it and its columns."""
    target = _quoted(schema, name)
    key = spare_name("fid", table)
    rows, types = _rows_and_types(table)
    database.execute(f"CREATE TABLE IF NOT EXISTS {target} ({_quoted(key)} bigint PRIMARY KEY)")
    # Unlike TRUNCATE, this lets the city go on reading the old rows until the new ones are all there.
    database.execute(f"DELETE FROM {target}")
    _fit_columns(database, target, types)
    column_list = ", ".join(_quoted(column) for column in [key, *rows])
    with database.cursor().copy(f"COPY {target} ({column_list}) FROM STDIN") as copy:
        with_nulls = rows.astype(object).where(rows.notna(), None)
        for number, row in enumerate(with_nulls.to_numpy(), start=1):
            copy.write_row((number, *row))
    _comment(database, f"TABLE {target}", f"{_OUR_COMMENT} {layer_named(name).title}")
    for column, field in fields_of(name, table).items():
        description = (as_first_released(field) if is_first_release else field).description
        _comment(database, f"COLUMN {target}.{_quoted(column)}", f"{field.label}. {description}")


def _rows_and_types(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """A table with its shapes as PostGIS reads them, and the SQL type of each column."""
    rows = pd.DataFrame(table.drop(columns="geometry", errors="ignore"))
    types = {column: _SQL_TYPES.get(values.dtype.kind, "text") for column, values in rows.items()}
    types |= dict.fromkeys(rows.select_dtypes("datetimetz"), "timestamp with time zone")
    if isinstance(table, gpd.GeoDataFrame):
        column = spare_name("geom", table)
        rows[column], types[column] = _geometry_column(table.geometry)
    return rows, types


def _fit_columns(database: "Connection", target: str, types: dict[str, str]) -> None:
    """Add the columns that are new, and change the type of those that cannot hold the new values.

    A column that the result no longer has stays, empty, for the views that use it.
    """
    present: dict[str, str] = dict(database.execute(_COLUMN_TYPES_QUERY, [target]).fetchall())
    for column, new_type in types.items():
        old_type = present.get(cut_to_bytes(column, _NAME_BYTES))
        if old_type is None:
            database.execute(f"ALTER TABLE {target} ADD {_quoted(column)} {new_type}")
            if new_type.startswith("geometry"):
                database.execute(f"CREATE INDEX ON {target} USING gist ({_quoted(column)})")
        elif not _can_hold(old_type, new_type):
            database.execute(f"ALTER TABLE {target} ALTER {_quoted(column)} TYPE {new_type} USING NULL")


def _can_hold(column_type: str, value_type: str) -> bool:
    """Whether a column of one SQL type can take values of another."""
    if column_type in (value_type, "text"):
        return True
    return column_type == "double precision" and value_type == "bigint"


def _geometry_column(shapes: gpd.GeoSeries) -> tuple[list[str], str]:
    """The shapes as PostGIS reads them, and their type, which does not depend on how many parts they have."""
    code = shapes.crs.to_epsg()
    if code is None:
        cause = f"PostGIS needs an EPSG code, which {shapes.crs.name} lacks"
        raise InputError(Problem(cause, "Choose a coordinate system with --crs"))
    multipart = [_as_multipart(shape) for shape in shapes]
    kinds = {shape.geom_type for shape in multipart if shape is not None}
    kind = kinds.pop() if len(kinds) == 1 else "Geometry"
    texts = shapely.to_wkb(shapely.set_srid(multipart, code), hex=True, output_dimension=2, include_srid=True)
    return texts, f"geometry({kind},{code})"


def _as_multipart(shape: shapely.Geometry | None) -> shapely.Geometry | None:
    """Make a polygon or a line into a multipart shape of one part, and leave any other as it is."""
    if isinstance(shape, shapely.Polygon):
        return shapely.MultiPolygon([shape])
    if isinstance(shape, shapely.LineString):
        return shapely.MultiLineString([shape])
    return shape


def _comment(database: "Connection", subject: str, text: str) -> None:
    """Set the comment of a table or a column."""
    from psycopg import sql

    database.execute(f"COMMENT ON {subject} IS {sql.quote(text, database)}")


def _quoted(*names: str) -> str:
    """Quote names for SQL, and join them with dots."""
    from psycopg import sql

    return sql.Identifier(*names).as_string()
