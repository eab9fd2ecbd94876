"""Collapsible ground, peat, organic soil and fill."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.failure.special_ground import COLLAPSE_TYPES, Thicknesses, collapse_fields, special_ground_of
from microzone.field import NOT_ASSESSED, Doubt, Field, flag
from microzone.ground.near_logs import LogFinder
from microzone.products.product import Product, Values
from microzone.products.setup import Setup

_THICKNESSES = (0.3, 1, 2, 3, 5, 10, 20)


def _thickness(name: str, title: str, description: str, main: bool = False) -> Field:
    return Field(name, title, "m", description, "YlOrBr", _THICKNESSES, main=main, missing=NOT_ASSESSED)


_COLLAPSE = (
    Field(
        "collapse_type",
        "Type of collapsible ground",
        "",
        "By SP 22, 6.1.6: type II collapses by over 5 cm under its own weight",
        "YlOrRd",
        kind="class",
        classes=COLLAPSE_TYPES,
        main=True,
        lower_bound_unless="collapse_complete",
        missing=NOT_ASSESSED,
    ),
    Field(
        "collapse_own_weight",
        "Collapse under own weight",
        "m",
        "If the whole deposit is soaked",
        "YlOrRd",
        (0.01, 0.05, 0.1, 0.2, 0.5, 1),
        lower_bound_unless="collapse_complete",
        missing=NOT_ASSESSED,
    ),
    flag(
        "collapse_complete",
        "Collapse fully assessed",
        "False where soil that is described as collapsible was not tested, or the logs end in it",
        Doubt("collapsible soil not all tested"),
    ),
)
_COLLAPSIBLE = _thickness("collapsible_thickness", "Thickness of collapsible soil", "As the tests show it")
_ORGANIC = (
    _thickness("organic_thickness", "Thickness of organic soil", "Peat included, and topsoil not", main=True),
    _thickness("peat_thickness", "Thickness of peat", "As the logs name it"),
)
_FILL = _thickness("fill_thickness", "Thickness of fill", "Made ground and topsoil", main=True)
FIELDS = (*_COLLAPSE, _COLLAPSIBLE, *_ORGANIC, _FILL)


def products(setup: Setup) -> Iterator[Product]:
    """Each kind is mapped if any log shows it. A position takes the values of the logs around it."""
    of_logs = special_ground_of(setup.evidence.logs)
    suspected = of_logs["collapsible_thickness"] + of_logs["collapse_untested"]
    # Of two logs in one cell, that which collapses more is the worse, whatever their thicknesses.
    collapse_severity = suspected + 1e4 * of_logs["collapse_own_weight"]
    kinds = [
        (_COLLAPSE, collapse_severity, ("collapse_complete",)),
        ((_COLLAPSIBLE,), collapse_severity, ()),
        (_ORGANIC, of_logs["organic_thickness"], ()),
        ((_FILL,), of_logs["fill_thickness"], ()),
    ]
    for fields, severity, doubts in kinds:
        if not (severity > 0).any():
            continue
        finder = setup.log_finder(severity)
        setup.notes.assume(
            "Collapsible soil, organic soil and fill are found in each log that describes its soil. A log "
            "speaks for its own geological unit within {distance:.0f} m.",
            distance=finder.range,
        )
        yield Product(fields, needs=("columns",), compute=_of_logs, doubts=doubts)
        yield Product(fields, ("xy", "columns"), partial(_on_map, finder, of_logs), is_for_map=True)


def _of_logs(columns: Columns) -> Values:
    values = special_ground_of(columns)
    return values | collapse_fields(values)


def _on_map(finder: LogFinder, of_logs: Thicknesses, xy: Floats, columns: Columns) -> Values:
    near = finder.around(xy)
    is_outcrop = (columns.bedrock_depth == 0) & ~near.has_own_log
    means = near.mean(np.column_stack(list(of_logs.values())))
    # Rounding takes out what distant logs add to a cell's own.
    values = dict(zip(of_logs, np.where(is_outcrop[:, None], 0, means).round(6).T, strict=True))
    return values | collapse_fields(values)
