"""The rows of all borehole tables, sorted by their role: layers, samples, readings and the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from microzone.arrays import Flags
from microzone.errors import InputError, Problem, Problems
from microzone.inputs.boreholes.classify import Role, missing_for_a_role, role_of
from microzone.inputs.boreholes.layers import layer_rows, problems_at
from microzone.inputs.boreholes.names import match_names, renamed
from microzone.inputs.boreholes.vs_source import with_source_words
from microzone.inputs.coordinates import has_positions
from microzone.inputs.tables.quantities import COLLAR_VALUES, DEPTHS, GROUND, MEASURES, POSITIONS, READINGS
from microzone.inputs.tables.reader import note_headers
from microzone.inputs.tables.table import Table
from microzone.inputs.tables.values import last_filled
from microzone.inputs.tables.vocabulary import plain
from microzone.notes import Notes, listing

# A column of velocities whose header starts so is plainly not the Vs of the layers.
_OTHER_VELOCITIES = ("vp", "vs30", plain("скорость продольных"))


@dataclass(frozen=True)
class BoreholeRows:
    """The rows of all tables by role. Each has its `file` and `row`, and all but `units` a borehole's `name`.

    Attributes
    ----------
    layers, samples, readings
        Logged intervals, tests at a depth, and the readings of soundings.
    units
        Properties by geological unit or by soil.
    collar_values
        The `COLLAR_VALUES`, the `vs_source` of whole boreholes, and the flag `dry` for a row that says that
        no water was met.
    position_tables
        The tables that give positions, cut to the rows that differ.
    """

    layers: pd.DataFrame
    samples: pd.DataFrame
    readings: pd.DataFrame
    units: pd.DataFrame
    collar_values: pd.DataFrame
    position_tables: list[Table]

    def first_rows(self) -> pd.DataFrame:
        """Return the `name`, `file` and `row` at which each log starts."""
        kinds = (self.layers, self.readings, self.samples)
        firsts = [rows[["name", "file", "row"]].drop_duplicates("name") for rows in kinds]
        filled = [rows for rows in firsts if len(rows)]
        return pd.concat(filled or firsts).drop_duplicates("name", ignore_index=True)

    def with_matched_names(self, notes: Notes) -> "BoreholeRows":
        """Give the names in tests and in tables of units the spelling that the layer tables use."""
        if len(self.layers) == 0:
            return self
        boreholes = self.layers["name"].unique()
        sample_names = match_names(self.samples["name"].unique(), boreholes, notes)
        sounding_names = match_names(self.readings["name"].unique(), boreholes, notes)
        unit_names = {}
        if "unit" in self.layers and "unit" in self.units:
            unit_names = match_names(set(self.units["unit"]) - {""}, self.layers["unit"].unique(), notes)
        return replace(
            self,
            samples=renamed(self.samples, "name", sample_names),
            readings=renamed(self.readings, "name", sounding_names),
            units=renamed(self.units, "unit", unit_names),
        )

    def with_changed_names(self, change: Callable[[pd.DataFrame], pd.DataFrame]) -> "BoreholeRows":
        """Apply a change of names to every kind of row that belongs to a borehole."""
        return replace(
            self,
            layers=change(self.layers),
            samples=change(self.samples),
            readings=change(self.readings),
            collar_values=change(self.collar_values),
        )


def sort_tables(
    tables: Sequence[Table], collars: Sequence[Table], problems: Problems, notes: Notes
) -> BoreholeRows:
    """Sort the rows of all tables by role. `collars` are known to be that, whatever columns they have."""
    sorter = _RowSorter(problems, notes)
    for table in tables:
        with problems.gathered():
            sorter.add(table, role_of(table))
    for table in collars:
        with problems.gathered():
            sorter.add(table, "collars")
    return sorter.finish()


@dataclass
class _RowSorter:
    """Takes in tables one at a time, and keeps a list of parts for each field of `BoreholeRows`."""

    problems: Problems
    notes: Notes
    layers: list[pd.DataFrame] = field(default_factory=list)
    samples: list[pd.DataFrame] = field(default_factory=list)
    readings: list[pd.DataFrame] = field(default_factory=list)
    units: list[pd.DataFrame] = field(default_factory=list)
    collar_values: list[pd.DataFrame] = field(default_factory=list)
    position_tables: list[Table] = field(default_factory=list)
    used_tables: list[Table] = field(default_factory=list)
    named_after_file: list[str] = field(default_factory=list)

    def add(self, table: Table, role: Role | None) -> None:
        """Take in a table's rows, or refuse a table that cannot be used at all."""
        if role is None:
            raise InputError(*table.problems, missing_for_a_role(table))
        if table.values.empty and role != "collars":
            raise InputError(*table.problems, Problem("the table has no rows", "Add them", table.file))
        self.used_tables.append(table)
        rows = table.values.assign(file=table.file, row=table.values.index)
        if role == "units":
            rows, unknown_sources = with_source_words(rows)
            self.problems.found += [*table.problems, *unknown_sources]
            self.units.append(rows)
            return

        if "borehole" not in rows:
            self.named_after_file.append(table.label)
        rows["name"] = _borehole_names(table, role)
        self.problems.found += _problems_with_boreholes(table, rows["name"])
        rows, unknown_sources = with_source_words(rows)
        self.problems.found += unknown_sources
        if role == "collars" and "vs_source" in rows:
            self.collar_values.append(_distinct_rows(rows, ["vs_source"]).assign(dry=False))
        if table.has_any(*COLLAR_VALUES):
            self.collar_values.append(_collar_values(table, rows))
        if has_positions(table):
            self.position_tables.append(_position_table(table, rows))
        if role == "collars":
            return

        rows = self._rows_of_ground(rows)
        if role == "layers":
            self.problems.found += _overlooked_vs(table)
            self.layers.append(layer_rows(rows, table, self.notes))
        else:
            self._add_tests(rows, table, role)

    def finish(self) -> BoreholeRows:
        """Note how the tables were understood, and join the parts."""
        if self.named_after_file:
            template = "Logs with no borehole column take the name of their file or sheet: {names}."
            self.notes.assume(template, names=listing(self.named_after_file))
        note_headers(self.used_tables, self.notes)
        return BoreholeRows(
            layers=_joined(self.layers),
            samples=_joined(self.samples),
            readings=_joined(self.readings),
            units=_joined(self.units),
            collar_values=_joined(self.collar_values),
            position_tables=self.position_tables,
        )

    def _rows_of_ground(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the columns and the rows that describe the ground in a named borehole."""
        rows = rows.drop(columns=["borehole", *POSITIONS, *COLLAR_VALUES, "bedrock_depth"], errors="ignore")
        # A row may hold only a borehole's name and position, or the signature under a table.
        is_filled = _has_any_value(rows, (*DEPTHS, *MEASURES, "soil", "unit"))
        has_name = (rows["name"] != "").to_numpy()
        if not has_name.all():
            nameless = rows[is_filled & ~has_name]
            cause = "the borehole has no name"
            self.problems.found += problems_at(nameless, cause, "Name it on its first row")
        kept = is_filled & has_name
        return rows if kept.all() else rows[kept]

    def _add_tests(self, rows: pd.DataFrame, table: Table, role: Role) -> None:
        """Take in samples, or a sounding, whose rows may hold samples too."""
        if "top" in rows:
            template = "The rows of {file} are samples: each stands for the ground halfway to the next."
            self.notes.assume(template, file=table.label)
            inverted = rows[rows["bottom"] < rows["top"]]
            cause = "a sample of {name} ends above its top"
            self.problems.found += problems_at(inverted, cause, "Correct its depths")
            rows = rows.assign(depth=rows[["top", "bottom"]].mean(axis=1))

        has_depth = rows["depth"].notna()
        if not has_depth.all():
            unplaced = rows[~has_depth & _has_any_value(rows, MEASURES)]
            cause = "a test of {name} has no depth"
            self.problems.found += problems_at(unplaced, cause, "Give it, or delete the row")

        reading_columns = []
        if role == "sounding":
            reading_columns = [name for name in READINGS if name in rows]
            self.readings.append(rows.loc[has_depth, ["name", "depth", *reading_columns, "file", "row"]])
        sample_columns = [name for name in (*MEASURES, "soil", "unit") if name not in reading_columns]
        is_sample = _has_any_value(rows, sample_columns)
        if is_sample.any():
            self.samples.append(rows[is_sample & has_depth].drop(columns=reading_columns))


def _borehole_names(table: Table, role: Role) -> pd.Series | str:
    """Return the borehole of each row. A table with no such column is one log, named after its file."""
    if "borehole" in table.values:
        names = table.values["borehole"]
        if role == "collars":
            return names
        # A name holds until the next one.
        naming_rows = last_filled((names != "").to_numpy())
        return names.iloc[naming_rows].set_axis(names.index)
    positions = table.values.filter(POSITIONS).dropna(how="all").drop_duplicates()
    has_several_shapes = table.geometry is not None and table.geometry.nunique() > 1
    if role == "collars" or len(positions) > 1 or has_several_shapes:
        raise InputError(table.lacking("borehole"))
    return table.label


def _problems_with_boreholes(table: Table, names: pd.Series) -> list[Problem]:
    """Give each problem of a table the borehole of its row, so that the borehole can be skipped."""
    if not table.problems:
        return []
    name_of_row = names.to_dict()
    # A problem outside the rows is a borehole's only if the table holds no other.
    only_name = names.iloc[0] if names.nunique() == 1 else None
    problems = []
    for problem in table.problems:
        name = name_of_row.get(problem.row, only_name)
        problems.append(replace(problem, borehole=name or None))
    return problems


def _collar_values(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """Return what a table says of each borehole as a whole, with the flag `dry`."""
    given = rows.filter(["name", *COLLAR_VALUES, "file", "row"])
    given = given.assign(dry=rows.index.isin(table.dry_rows))
    return _distinct_rows(given, (*COLLAR_VALUES, "dry"))


def _position_table(table: Table, rows: pd.DataFrame) -> Table:
    """Cut a table down to its boreholes' names and positions."""
    if table.geometry is not None:
        return replace(table, values=rows[["name"]])
    return replace(table, values=_distinct_rows(rows, POSITIONS))


def _distinct_rows(rows: pd.DataFrame, columns: Iterable[str]) -> pd.DataFrame:
    """Keep these columns, and each named borehole's first row with each set of values in them."""
    present = [name for name in columns if name in rows]
    distinct = rows[["name", *present, "file", "row"]].drop_duplicates(["name", *present])
    return distinct[distinct["name"] != ""]


def _overlooked_vs(table: Table) -> list[Problem]:
    """Report unread columns of velocities: Vs must not be estimated from soil names while one lies unused."""
    if "vs" in table.values:
        return []
    return [
        Problem(f"{header} may be Vs", f'Rename it, or set columns = {{ vs = "{header}" }}', table.file)
        for header in table.unread
        if GROUND.unit_in(header, "vs") and not plain(header).startswith(_OTHER_VELOCITIES)
    ]


def _has_any_value(rows: pd.DataFrame, columns: Iterable[str]) -> Flags:
    """Mark the rows that have a text or a number in at least one of these columns."""
    is_filled = np.zeros(len(rows), bool)
    for name in columns:
        if name not in rows:
            continue
        values = rows[name].to_numpy()
        if values.dtype == object:
            is_filled |= values != ""
        else:
            is_filled |= ~np.isnan(values)
    return is_filled


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Put tables under each other. A text that one of them lacks is empty there."""
    parts = [part for part in parts if len(part)]
    if not parts:
        return pd.DataFrame({"name": pd.Series(dtype=object), "file": "", "row": 0})
    rows = pd.concat(parts, ignore_index=True)
    text_columns = rows.columns.intersection(["unit", "soil", "plate_type"])
    return rows.fillna(dict.fromkeys(text_columns, ""))
