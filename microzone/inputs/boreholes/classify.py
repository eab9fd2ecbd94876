"""Telling from its columns what a table is: collars, layers, samples, a sounding or properties by unit."""

from typing import Literal

import pandas as pd

from microzone.errors import Problem
from microzone.inputs.boreholes.layers import is_staircase
from microzone.inputs.coordinates import has_positions
from microzone.inputs.tables.quantities import COLLAR_VALUES, DEPTHS, MEASURES, READINGS
from microzone.inputs.tables.table import Table

Role = Literal["collars", "layers", "samples", "sounding", "units"]

# Any of these makes a row an interval, not a point.
_INTERVAL_COLUMNS = tuple(name for name in DEPTHS if name != "depth")
# Samples are typically no longer than this, and farther apart than the other, in m. Both are our own rules.
_LONGEST_SAMPLE = 1.0
_SMALLEST_GAP = 0.01


def role_of(table: Table) -> Role | None:
    """Tell what a table is, or return None if its columns fit no role."""
    values = table.values
    if table.has_any(*_INTERVAL_COLUMNS):
        return "samples" if _intervals_are_samples(values) else "layers"
    if _describes_ground_at_depths(table):
        return _role_of_depths(table)
    declares_source = "vs_source" in values and not table.has_any("unit", "soil")
    has_collar_values = "borehole" in values and (table.has_any(*COLLAR_VALUES) or declares_source)
    if has_positions(table) or has_collar_values:
        # A measurement with a place but no depth cannot be used, and must not be dropped unseen.
        return None if table.has_any(*MEASURES) else "collars"
    is_by_unit = "unit" in values
    is_by_soil = "soil" in values and "borehole" not in values
    if (is_by_unit or is_by_soil) and table.column_count > 1:
        return "units"
    return None


def missing_for_a_role(table: Table) -> Problem:
    """Name the column that a table with no role most probably lacks."""
    if table.has_any(*READINGS) or not table.has_header:
        return table.lacking("depth")
    if "depth" in table.values:
        return table.lacking("vs", "spt_n", "cone_resistance", "soil")
    return table.lacking("bottom", "thickness")


def _intervals_are_samples(values: pd.DataFrame) -> bool:
    """Tell whether the intervals are short and mostly do not touch."""
    if "top" not in values or "bottom" not in values:
        return False
    # In a log of Vs, a gap is a fault.
    if "vs" in values and values["vs"].notna().any():
        return False
    goes_deeper = values["top"].diff() > 0
    gaps = (values["top"] - values["bottom"].shift())[goes_deeper]
    mostly_apart = (gaps > _SMALLEST_GAP).mean() > 0.5
    lengths = values["bottom"] - values["top"]
    return mostly_apart and lengths.median() <= _LONGEST_SAMPLE


def _describes_ground_at_depths(table: Table) -> bool:
    """Tell whether a `depth` column says where something was found, and not how deep each borehole is."""
    values = table.values
    if "depth" not in values:
        return False
    if table.has_any(*MEASURES):
        return True
    lists_each_once = "borehole" in values and values["borehole"].is_unique
    is_list_of_collars = has_positions(table) and lists_each_once
    return table.has_any("soil", "unit") and not is_list_of_collars


def _role_of_depths(table: Table) -> Role:
    """Tell what a table is whose rows have one depth each."""
    has_vs = "vs" in table.values
    if table.has_any(*READINGS):
        return "sounding"
    if "depth" in table.named:
        # The user has said that the depths are points.
        return "layers" if has_vs and is_staircase(table.values) else "samples"
    if has_vs or not table.has_any(*MEASURES):
        return "layers"
    return "samples"
