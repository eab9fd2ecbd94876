"""The columns that replace interpolation in a mapped unit: its typical column, or bare rock."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.basis import DepthBasis, Vs30Basis
from microzone.columns import Columns
from microzone.ground.units import Basis, UnitMap
from microzone.notes import Notes, listing

# The warning about units with no borehole names at most this many.
_MOST_UNITS_LISTED = 20


def choose_stand_ins(
    logs: Columns, names: np.ndarray, xy: Floats, unit_map: UnitMap, rock_units: Sequence[str], notes: Notes
) -> dict[int, tuple[Basis, int]]:
    """Return the kind and the index of the stand-in of each unit that has one, and note the choices.

    `logs` and their `names` hold the boreholes at `xy`, and then the typical columns, each named as its unit.
    Bare rock has the index after them all, where `with_bare_rock` puts it.
    """
    borehole_units = unit_map.unit_at(xy)
    typical_columns = {names[log]: log for log in range(len(xy), len(names))}
    bare_rock = len(logs)
    stand_ins = {}
    without_data = []
    for unit, name in enumerate(unit_map.names):
        boreholes = np.flatnonzero(borehole_units == unit)
        in_soil = boreholes[logs.bedrock_depth[boreholes] > 0]
        is_drilled = len(boreholes) > 0
        if is_drilled and len(in_soil) == 0:
            notes.assume("Unit {unit} is rock outcrop, as all its boreholes start in bedrock.", unit=name)
        elif name in rock_units:
            stand_ins[unit] = (Basis.OUTCROP, bare_rock)
            if len(in_soil):
                template = "Unit {unit} is mapped as bare rock, although {names} found soil in it."
                notes.warn(template, unit=name, names=listing(names[in_soil]))
        elif not is_drilled and name in typical_columns:
            stand_ins[unit] = (Basis.TYPICAL_COLUMN, typical_columns[name])
            notes.assume("Unit {unit} has no borehole and takes its typical column.", unit=name)
        elif not is_drilled:
            without_data.append(name)
    if without_data:
        notes.warn(
            "Units with no borehole are left as no-data: {units}. "
            "Give them typical_columns, or list them in rock_units, under [geology].",
            units=listing(without_data, _MOST_UNITS_LISTED),
        )
    return stand_ins


def continuing_columns(
    logs: Columns, names: np.ndarray, xy: Floats, unit_map: UnitMap, stand_ins: Collection[int], notes: Notes
) -> dict[int, int]:
    """Return the index of the typical column of each unit in which a borehole stops short of bedrock."""
    units_with_short_logs = unit_map.unit_at(xy)[~logs.ends_on_bedrock[: len(xy)]]
    typical_columns = {names[log]: log for log in range(len(xy), len(names))}
    continuing = {}
    for unit, name in enumerate(unit_map.names):
        if name in typical_columns and unit in units_with_short_logs and unit not in stand_ins:
            continuing[unit] = typical_columns[name]
            notes.assume("Below its deepest log, unit {unit} goes on as its typical column.", unit=name)
    return continuing


def with_bare_rock(logs: Columns, rock: dict[str, float]) -> Columns:
    """Add a last column with no layers, to stand for outcrop. `rock` gives its Vs, density and damping."""
    added = {
        "offsets": logs.offsets[-1],
        "bedrock_vs": rock["vs"],
        "bedrock_density": rock["density"],
        "bedrock_damping": rock["damping"],
        "bedrock_depth": 0.0,
        "reaches_bedrock": True,
        "log_depth": 0.0,
        "water_depth": np.nan,
        "depth_basis": DepthBasis.GEOLOGICAL_UNIT,
        "vs30_basis": Vs30Basis.GEOLOGICAL_UNIT,
        "water_rise": 0.0,
    }
    changes: dict[str, Any] = {name: np.append(getattr(logs, name), value) for name, value in added.items()}
    return replace(logs, **changes)
