"""The site table: points or footprints, with their footings, loads and buildings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.errors import InputError, Problem, refuse
from microzone.inputs.coordinates import has_positions, positions, with_crs
from microzone.inputs.tables.quantities import LAYER_PROPERTIES, POSITIONS
from microzone.inputs.tables.reader import parse_table, read_table
from microzone.inputs.tables.table import Table
from microzone.inputs.tables.units import (
    DEGREES,
    FRACTION,
    KILONEWTONS,
    KILOPASCALS,
    LENGTH,
    SECONDS,
    Units,
    spellings,
)
from microzone.inputs.tables.vocabulary import MatchRank, Quantity, Vocabulary
from microzone.inputs.vector import repaired
from microzone.notes import Notes, listing
from microzone.project.foundations import SiteSettings

# A strip footing's forces and moments are for one metre of its length.
_FORCE = KILONEWTONS | spellings({"kN/m|кН/м": 1, "tf/m|тс/м|т/м": KILONEWTONS["tf"]})
_MOMENT = spellings({"kN·m|кН·м|kN·m/m|кН·м/м": 1, "MN·m|МН·м": 1000, "tf·m|тс·м|т·м": KILONEWTONS["tf"]})
_ROMAN_LEVELS = {"i": 1, "ii": 2, "iii": 3}
_DAYS = spellings({"days|d|сут|дни|дней": 1, "months|мес": 30.44, "years|год|лет": 365.25})


def _number(low: float, high: float, what: str, units: Units, *synonyms: str) -> Quantity:
    """Describe a column from its bounds, and from `what` to give in place of a value outside them."""
    return Quantity(low, high, f"Give {what}", synonyms, units)


def _size(*synonyms: str) -> Quantity:
    """Describe a column of widths or lengths in plan."""
    return _number(0.1, 500, "metres, from 0.1 to 500, or leave it empty", LENGTH, *synonyms)


def _depth(deepest: float, *synonyms: str) -> Quantity:
    return _number(0, deepest, f"metres, from 0 to {deepest:g}", LENGTH, *synonyms)


def _load(*synonyms: str) -> Quantity:
    return _number(-1e8, 1e8, "the downward load in kN, or kN/m for a strip", _FORCE, *synonyms)


def _moment(*synonyms: str) -> Quantity:
    return _number(-1e9, 1e9, "it in kN·m", _MOMENT, *synonyms)


def _shear(*synonyms: str) -> Quantity:
    return _number(-1e8, 1e8, "it in kN", _FORCE, *synonyms)


def _read_roman_level(text: str, _: Notes) -> float | None:
    """Read a level of responsibility that is written as I, II or III."""
    return _ROMAN_LEVELS.get(text)


NUMBERS = {
    "width": _size("footing width", "diameter", "ширина", "ширина подошвы", "ширина фундамента", "диаметр"),
    "length": _size("footing length", "длина", "длина подошвы", "длина фундамента"),
    "depth": _depth(500, "founding depth", "глубина", "глубина заложения"),
    "azimuth": _number(-360, 360, "the direction of the length in degrees from north", DEGREES, "азимут"),
    "load": _load("vertical load", "нагрузка", "вертикальная нагрузка"),
    "moment": _moment("момент"),
    "moment_long": _moment("продольный момент"),
    "shear": _shear("horizontal load", "горизонтальная нагрузка", "поперечная сила"),
    "load_factor": _number(
        1, 2, "design load over given load, from 1 to 2", {}, "коэффициент надежности по нагрузке"
    ),
    "seismic_load": _load("сейсмическая нагрузка"),
    "seismic_moment": _moment("сейсмический момент"),
    "seismic_shear": _shear("сейсмическая горизонтальная нагрузка"),
    "surcharge": _number(
        0, 2000, "it in kPa", KILOPASCALS, "floor load", "пригрузка", "нагрузка на пол", "нагрузка на полы"
    ),
    "basement_depth": _depth(100, "глубина подвала"),
    "basement_width": _size("ширина подвала"),
    "floor_thickness": _depth(3, "толщина пола"),
    "pit_width": _size("ширина котлована"),
    "pit_length": _size("длина котлована"),
    "base_friction": _number(0.05, 1.2, "the coefficient of friction", {}, "коэффициент трения"),
    "rock_strength": LAYER_PROPERTIES["rock_strength"],
    "responsibility": Quantity(
        1,
        3,
        "Give the level as 1, 2 or 3",
        synonyms=("уровень ответственности",),
        read_words=_read_roman_level,
    ),
    "length_to_height": _number(0.01, 100, "L/H of a rigid structure, or leave it empty", {}),
    "settlement_limit": _number(0.001, 0.9, "metres (0.1, not 10)", LENGTH, "предельная осадка"),
    "tilt_limit": _number(1e-4, 0.05, "a fraction, such as 0.004", FRACTION, "предельный крен"),
    "differential_limit": _number(
        1e-4, 0.05, "a fraction, such as 0.002", FRACTION, "предельная относительная разность осадок"
    ),
    "storeys": _number(
        1, 200, "the number of storeys", {}, "stories", "floors", "этажность", "этажей", "число этажей"
    ),
    "height": _number(0.1, 1000, "the building's height in metres", LENGTH, "building height", "высота"),
    "building_period": _number(0.01, 20, "it in seconds", SECONDS, "период здания", "период колебаний"),
    "pore_pressure_ratio": _number(0, 1, "a fraction, from 0 to 1", FRACTION),
    "construction_time": _number(0, 36_500, "it in days", _DAYS, "срок строительства"),
    "frost_index": _number(0, 400, "the sum of the monthly means below 0 °C, without its sign", {}, "mt"),
    "frost_depth": _depth(10, "глубина промерзания"),
    "room_temperature": _number(
        -50, 50, "it in °C, or leave it empty if unheated", {"°C": 1}, "температура помещения"
    ),
}
# Each of these columns holds one word from a list of choices.
_TEXTS = ("shape", "structure", "floor")
_VOCABULARY = Vocabulary(
    numbers=POSITIONS | NUMBERS,
    texts=("site", "building", "borehole", *_TEXTS),
    synonyms={
        "site": ("footing", "объект", "площадка", "фундамент"),
        "building": ("здание",),
        "borehole": ("скважина", "скв", "№ скважины"),
        "shape": ("footing type", "тип фундамента"),
    },
    fallbacks={"site": ("name", "id", "наименование", "название", "адрес")},
)
_RUSSIAN_SHAPES = {
    "ленточный": "strip",
    "прямоугольный": "rectangle",
    "квадратный": "square",
    "круглый": "circle",
    "плитный": "raft",
    "плита": "raft",
}


@dataclass(frozen=True)
class SiteTable:
    """What the table says of the sites. Everything is indexed by row number.

    Attributes
    ----------
    file
        How messages name the table.
    names, boreholes
        Each site's name, and the borehole that it names as its ground, or "".
    buildings
        The building that each site is a footing of, or "".
    values
        Every number that any site has, and each choice of a word as its index among the choices.
    defaulted
        Marks the values that came from the project file.
    shapes
        The footprints or points of the sites that have a position, or None if the table gives no positions.
    """

    file: str
    names: pd.Series
    boreholes: pd.Series
    buildings: pd.Series
    values: pd.DataFrame
    defaulted: pd.DataFrame
    shapes: gpd.GeoSeries | None


def read_sites(
    settings: SiteSettings, crs: str | None, choices: Mapping[str, Sequence[str]], notes: Notes
) -> SiteTable:
    """Read the sites, with defaults in the empty cells. `choices` holds what each text column may be."""
    table = read_table(settings.path, notes, _VOCABULARY, settings, "sites")
    rows = table.values.index
    if len(rows) == 0:
        raise InputError(Problem("the table has no rows", "Give one row a site", table.file))
    stated = _as_numbers(table, choices)
    defaults = _defaults(settings, choices)
    stated = stated.reindex(columns=stated.columns.union(defaults.index))
    values = stated.fillna(defaults)
    defaulted = stated.isna() & values.notna()
    no_text = pd.Series("", rows, object)
    boreholes = table.values.get("borehole", no_text)
    buildings = table.values.get("building", no_text)
    shapes = _shapes(table, settings.crs or crs, notes)
    return SiteTable(table.file, _names(table, notes), boreholes, buildings, values, defaulted, shapes)


def _as_numbers(table: Table, choices: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Return the table's numbers, and each of its words as an index among that column's choices."""
    values = table.values.filter(list(NUMBERS)).astype(float)
    problems = []
    for name in _TEXTS:
        if name not in table.values:
            continue
        typed = table.values[name]
        words = typed.map(_plain_words).replace(_RUSSIAN_SHAPES)
        index_of_choice = {choice: index for index, choice in enumerate(choices[name])}
        values[name] = words.map(index_of_choice).astype(float)
        unknown = typed[values[name].isna() & (words != "")]
        remedy = f"Use one of {listing(choices[name], 20)}"
        for row, text in unknown.items():
            problems.append(Problem(f'{name} "{text}" is not known', remedy, table.file, row))
    refuse(problems)
    return values


def _plain_words(text: str) -> str:
    """Return a text in lower case, with single spaces between its words."""
    words = text.casefold().replace("_", " ").split()
    return " ".join(words)


def _defaults(settings: SiteSettings, choices: Mapping[str, Sequence[str]]) -> pd.Series:
    """Read the defaults in the project file as if they were one row of the table."""
    place = "[sites] defaults"
    known = (*NUMBERS, *_TEXTS)
    refuse(
        Problem(f"{name} under {place} is not a column of the site table", f"Use one of {listing(known, 40)}")
        for name in settings.defaults
        if name not in known
    )
    if not settings.defaults:
        return pd.Series(dtype=float)
    try:
        table = parse_table(pd.DataFrame(settings.defaults, index=[1]), place, _VOCABULARY)
        return _as_numbers(table, choices).iloc[0]
    except InputError as error:
        # A row number would mean nothing in the project file.
        problems = [Problem(problem.cause, problem.remedy, place) for problem in error.problems]
        raise InputError(*problems) from None


def _names(table: Table, notes: Notes) -> pd.Series:
    """Return the sites' names, and refuse any that is missing or repeated."""
    rows = table.values.index
    names = _column_of_names(table)
    if names is None:
        notes.assume("The sites have no site column, so each is named by its row.")
        return pd.Series([str(row) for row in rows], rows, object)
    problems = [Problem("the site has no name", "Name it", table.file, row) for row in rows[names == ""]]
    remedy = 'Give each its own name, or name another column: columns = { site = "..." }'
    repeated = names[names.duplicated() & (names != "")]
    for row, name in repeated.items():
        problems.append(Problem(f"site {name} comes twice", remedy, table.file, row))
    refuse(problems)
    return names


def _column_of_names(table: Table) -> pd.Series | None:
    """Return the column `site`. A table with a row for each building may name its sites under `building`."""
    sites = table.values.get("site")
    buildings = table.values.get("building")
    if buildings is None:
        return sites
    has_plain_header = any(_names_sites_plainly(header) for header in table.headers) or "site" in table.named
    names_each_row = buildings.is_unique and (buildings != "").all()
    return buildings if sites is None or (names_each_row and not has_plain_header) else sites


def _names_sites_plainly(header: str) -> bool:
    """Tell whether a header means `site`, and is not a vague one such as "id"."""
    match = _VOCABULARY.recognise(header)
    return match is not None and match.name == "site" and match.rank < MatchRank.FALLBACK


def _shapes(table: Table, crs: str | None, notes: Notes) -> gpd.GeoSeries | None:
    """Return each footprint as it is drawn, but repaired, and any other position as a point."""
    if not has_positions(table):
        return None
    points = positions(table, crs, "sites", notes)
    if table.geometry is None:
        return points
    drawn = np.asarray(table.geometry[points.index])
    footprints = repaired(shapely.force_2d(drawn))
    shapes = np.where(shapely.area(footprints) > 0, footprints, np.asarray(points))
    return with_crs(gpd.GeoSeries(shapes, points.index, table.geometry.crs), crs, table.file, "sites")
