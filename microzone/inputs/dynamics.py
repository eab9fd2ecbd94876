"""The user's own soil curves, rock spectrum and faults."""

from pathlib import Path

import pandas as pd

from microzone.arrays import Floats
from microzone.errors import InputError, Problem, refuse
from microzone.inputs.tables.quantities import GROUND
from microzone.inputs.tables.reader import read_table
from microzone.inputs.tables.table import Table
from microzone.inputs.tables.units import ACCELERATION, FRACTION, SECONDS
from microzone.inputs.tables.vocabulary import Quantity, Vocabulary
from microzone.notes import Notes

_CURVES = Vocabulary(
    numbers={
        "strain": Quantity(
            1e-9,
            0.3,
            "Give a fraction above 0 (0.0001 for 0.01%)",
            synonyms=("shear strain", "деформация"),
            units=FRACTION,
        ),
        "modulus_ratio": Quantity(
            0.001, 1, "Give G/Gmax, above 0 and at most 1", synonyms=("G/Gmax", "G/G0"), units=FRACTION
        ),
        "damping": Quantity(
            0, 0.49, "Give a fraction (0.05, not 5)", synonyms=("затухание", "демпфирование"), units=FRACTION
        ),
    },
    texts=("soil", "unit"),
    synonyms=GROUND.synonyms,
)
_SPECTRUM = Vocabulary(
    numbers={
        "period": Quantity(0, 100, "Give seconds", synonyms=("T", "период"), units=SECONDS),
        "acceleration": Quantity(
            1e-6,
            10,
            "Give the 5%-damped spectral acceleration in g, above 0",
            synonyms=("Sa", "PSA", "ускорение"),
            units=ACCELERATION,
        ),
    },
    texts=(),
)
# A spectrum must have this many points, and must span these two periods, in s.
_FEWEST_PERIODS = 4
_SHORT_PERIOD = 0.1
_LONG_PERIOD = 1.0


def read_curves(path: Path, notes: Notes) -> dict[str, tuple[Floats, Floats, Floats]]:
    """Read rising strains with G/Gmax and damping, all as fractions, by the name of a unit or soil."""
    table = _read_points(path, _CURVES, notes)
    table.require("soil", "unit")
    given = table.values.reindex(columns=["unit", "soil"], fill_value="")
    names = given["unit"].where(given["unit"] != "", given["soil"])
    refuse(
        Problem("the row names no soil or unit", "Name one on every row", table.file, row)
        for row in names.index[names == ""]
    )
    curves = {}
    for name, rows in table.values.groupby(names, sort=False):
        points = _in_rising_order(rows, "strain", table.file)
        strain = points["strain"].to_numpy()
        modulus_ratio = points["modulus_ratio"].to_numpy()
        damping = points["damping"].to_numpy()
        curves[str(name)] = (strain, modulus_ratio, damping)
    return curves


def read_spectrum(path: Path, notes: Notes) -> tuple[Floats, Floats]:
    """Read rising periods in s, and the spectral acceleration at each in g."""
    table = _read_points(path, _SPECTRUM, notes)
    points = _in_rising_order(table.values, "period", table.file)
    periods = points["period"].to_numpy()
    if len(periods) < _FEWEST_PERIODS or periods[0] > _SHORT_PERIOD or periods[-1] < _LONG_PERIOD:
        remedy = "Give four or more periods, from 0.1 s or less to 1 s or more"
        raise InputError(Problem("the spectrum is too short", remedy, table.file))
    return periods, points["acceleration"].to_numpy()


def _read_points(path: Path, vocabulary: Vocabulary, notes: Notes) -> Table:
    """Read a table that must give every number of its vocabulary on every row."""
    table = read_table(path, notes, vocabulary)
    for name in vocabulary.numbers:
        table.require(name)
    if table.values.empty:
        raise InputError(Problem("the table has no rows", "Give one row a point", table.file))
    refuse(
        Problem(f"{name} is missing", "Give it on every row", table.file, row)
        for name in vocabulary.numbers
        for row in table.values.index[table.values[name].isna()]
    )
    return table


def _in_rising_order(rows: pd.DataFrame, name: str, file: str) -> pd.DataFrame:
    """Sort the rows by one column, and refuse a value that comes twice in it."""
    repeated = rows[name][rows[name].duplicated()]
    refuse(
        Problem(f"{name} {value:g} is given twice", "Keep one", file, row) for row, value in repeated.items()
    )
    return rows.sort_values(name)
