"""Modulus-reduction and damping curves: how stiffness falls and damping rises with shear strain.

The published formulas give strain and damping in per cent. Everything that leaves this module is a fraction.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.columns import Columns
from microzone.response.stress import vertical_stress
from microzone.soils.names import SOILS, is_soil

_ATMOSPHERE = 101.325  # kPa
# The curves have no meaning in ground that carries nothing, so the mean stress is at least this, in kPa.
_LEAST_STRESS = 1.0
# The number of loading cycles in Darendeli's damping.
_CYCLES = 10
# Past this many reference strains Darendeli's damping would fall again, so it is held level.
_RELATIVE_STRAIN_AT_PEAK_DAMPING = 55.0
# Below this many reference strains the formula for Masing damping loses its digits.
_LEAST_RELATIVE_STRAIN = 1e-5
# Tables are read in the logarithm of strain, which zero does not have.
_LEAST_STRAIN = 1e-12
_NO_TABLE = -1
# Curves under this name are for every layer that has none of its own, unless it is rock.
OTHER_SOIL = "other"

# The plasticity index in per cent where a log gives none: the middle of each soil's range in GOST 25100, and
# a modest value for clay. Other soil counts as non-plastic.
TYPICAL_PLASTICITY = {"clay": 25.0, "loam": 12.0, "sandy loam": 4.0}
# All gravel is taken to have this coefficient of uniformity, and this median grain size in mm.
GRAVEL_UNIFORMITY = 10.0
GRAVEL_GRAIN_SIZE = 5.0


class CurveTable(NamedTuple):
    """G/Gmax and damping as fractions, at rising strains."""

    strain: Floats
    modulus_ratio: Floats
    damping: Floats


class CurveFamily(NamedTuple):
    """Tables among which each layer finds its own.

    By plasticity index, a layer is interpolated between the tables, which are for the indices in `limits`.
    By depth, it takes the table of its range, and `limits` are the depths in m at which the ranges start.
    """

    by: Literal["plasticity index", "depth"]
    limits: tuple[float, ...]
    tables: tuple[CurveTable, ...]


# What the user may choose for a soil or a unit.
SoilCurves = CurveTable | CurveFamily


@dataclass(frozen=True)
class Curves:
    """A modulus-reduction curve and a damping curve for each layer.

    A layer's `table` is its place among `tables`, and a fraction of a place blends two of them. Where it is
    -1, the layer follows the modified hyperbola of Darendeli (2001):

        G/Gmax = 1 / (1 + (γ/γr)^a)
        D = Dmin + the hysteretic damping at γ/γr

    Here γ is the shear strain, γr is `reference_strain`, a is `curvature` and Dmin is `least_damping`.
    """

    reference_strain: Floats
    curvature: Floats
    least_damping: Floats
    table: Floats
    tables: tuple[CurveTable, ...]

    def at(self, strain: Floats) -> tuple[Floats, Floats]:
        """Each layer's G/Gmax and damping. Tables are linear in log strain, and level beyond their ends."""
        relative_strain = strain / self.reference_strain
        modulus_ratio = 1 / (1 + relative_strain**self.curvature)
        damping = self.least_damping + _hysteretic_damping(relative_strain, self.curvature)
        has_table = self.table != _NO_TABLE
        modulus_ratio[has_table] = 0
        damping[has_table] = 0
        for index, table in enumerate(self.tables):
            weight = 1 - np.abs(self.table - index)
            layers = weight > 0
            log_strain = np.log(np.maximum(strain[layers], _LEAST_STRAIN))
            tabled_log_strain = np.log(table.strain)
            modulus_ratio[layers] += weight[layers] * np.interp(
                log_strain, tabled_log_strain, table.modulus_ratio
            )
            damping[layers] += weight[layers] * np.interp(log_strain, tabled_log_strain, table.damping)
        return modulus_ratio, damping


def _hysteretic_damping(relative_strain: Floats, curvature: Floats) -> Floats:
    """The damping that strain adds, as a fraction, by Darendeli (2001).

    With x = γ/γr, the Masing damping of the plain hyperbola is, in per cent,

        D₁ = (100/π)·[4·(x − ln(1 + x))·(1 + x)/x² − 2].

    A cubic in D₁ corrects it for the curvature a. Masing's rule overstates damping at large strain, so the
    result is multiplied by b·(G/Gmax)^0.1, where b = 0.6329 − 0.00566·ln N for N cycles.
    """
    x = np.clip(relative_strain, _LEAST_RELATIVE_STRAIN, _RELATIVE_STRAIN_AT_PEAK_DAMPING)
    masing = 100 / np.pi * (4 * (x - np.log1p(x)) * (1 + x) / x**2 - 2)
    c1 = (-1.1143 * curvature + 1.8618) * curvature + 0.2523
    c2 = (0.0805 * curvature - 0.0710) * curvature - 0.0095
    c3 = (-0.0005 * curvature + 0.0002) * curvature + 0.0003
    corrected_masing = masing * (c1 + masing * (c2 + masing * c3))
    scaling = 0.6329 - 0.00566 * np.log(_CYCLES)
    return scaling * corrected_masing * (1 + x**curvature) ** -0.1 / 100


def curves_for(columns: Columns, tables: Mapping[str, SoilCurves], k0: float) -> Curves:
    """Choose each layer's curves: the user's table, else Menq's for gravel and Darendeli's for other soil.

    Layers named rock stay linear, with their own damping. The curves depend on the mean effective stress,
    σ′m = σ′v·(1 + 2·K₀)/3, where K₀ is the coefficient of earth pressure at rest.
    """
    _, effective_stress = vertical_stress(columns)
    atmospheres = np.maximum(effective_stress * (1 + 2 * k0) / 3, _LEAST_STRESS) / _ATMOSPHERE
    ocr = np.nan_to_num(columns.layer_property("ocr"), nan=1.0)
    darendeli = _darendeli(atmospheres, _plasticity_index(columns), ocr)
    menq = _menq(atmospheres)

    is_gravel = is_soil(columns.soil, "gravel")
    is_rock = is_soil(columns.soil, "rock")
    reference_strain = np.where(is_gravel, menq.reference_strain, darendeli.reference_strain)
    least_damping = np.where(is_gravel, menq.least_damping, darendeli.least_damping)
    table, all_tables = _places_among_tables(columns, tables)
    return Curves(
        reference_strain=np.where(is_rock, np.inf, reference_strain / 100),
        curvature=np.where(is_gravel, menq.curvature, darendeli.curvature),
        least_damping=np.where(is_rock, columns.damping, least_damping / 100),
        table=table,
        tables=all_tables,
    )


def _places_among_tables(
    columns: Columns, chosen: Mapping[str, SoilCurves]
) -> tuple[Floats, tuple[CurveTable, ...]]:
    """Each layer's `Curves.table`, and the tables of all the `chosen` curves, one family after another."""
    choice_of_layer = table_of_layers(columns, chosen)
    place = np.full(len(choice_of_layer), float(_NO_TABLE))
    tables: list[CurveTable] = []
    for choice, curves in enumerate(chosen.values()):
        layers = choice_of_layer == choice
        place[layers] = len(tables)
        if isinstance(curves, CurveTable):
            tables.append(curves)
            continue
        if curves.by == "depth":
            middle = columns.top + columns.thickness / 2
            place[layers] += np.searchsorted(curves.limits, middle[layers]) - 1
        else:
            members = np.arange(len(curves.limits))
            place[layers] += np.interp(_plasticity_index(columns)[layers], curves.limits, members)
        tables += curves.tables
    return place, tuple(tables)


class _Hyperbola(NamedTuple):
    """The parameters of a modified hyperbola as they are published, with strain and damping in per cent."""

    reference_strain: Floats
    curvature: Floats | float
    least_damping: Floats


def _darendeli(atmospheres: Floats, plasticity_index: Floats, ocr: Floats) -> _Hyperbola:
    """Darendeli (2001), for loading at 1 Hz, from σ′m in atmospheres and the plasticity index in per cent."""
    return _Hyperbola(
        reference_strain=(0.0352 + 0.0010 * plasticity_index * ocr**0.3246) * atmospheres**0.3483,
        curvature=0.919,
        least_damping=(0.8005 + 0.0129 * plasticity_index * ocr**-0.1069) * atmospheres**-0.2889,
    )


def _menq(atmospheres: Floats) -> _Hyperbola:
    """Menq (2003), for gravel, from σ′m in atmospheres."""
    return _Hyperbola(
        reference_strain=0.12 * GRAVEL_UNIFORMITY**-0.6 * atmospheres ** (0.5 * GRAVEL_UNIFORMITY**-0.15),
        curvature=0.86 + 0.1 * np.log10(atmospheres),
        least_damping=0.55 * GRAVEL_UNIFORMITY**0.1 * GRAVEL_GRAIN_SIZE**-0.3 * atmospheres**-0.08,
    )


def _plasticity_index(columns: Columns) -> Floats:
    """Each layer's plasticity index in per cent: the logged one, else that typical of its soil."""
    # The added last entry is the one that an unknown soil, coded -1, picks.
    by_soil = np.array([TYPICAL_PLASTICITY.get(soil, 0.0) for soil in SOILS] + [0.0])
    logged = columns.layer_property("plasticity_index")
    return np.where(np.isnan(logged), by_soil[columns.soil], logged)


def table_of_layers(columns: Columns, tables: Mapping[str, SoilCurves]) -> Integers:
    """Each layer's position among the user's tables: that of its unit, its soil or other soil, or -1."""
    by_unit = _tables_named(columns.unit_names, tables)[columns.unit]
    by_soil = _tables_named(SOILS, tables)[columns.soil]
    of_other_soil = np.where(is_soil(columns.soil, "rock"), _NO_TABLE, _tables_named([OTHER_SOIL], tables)[0])
    return np.select([by_unit != _NO_TABLE, by_soil != _NO_TABLE], [by_unit, by_soil], of_other_soil)


def _tables_named(names: Sequence[str], tables: Mapping[str, SoilCurves]) -> Integers:
    """The position of each name's table, in any letter case, and a last entry for the unknown code -1."""
    positions = {name.casefold(): position for position, name in enumerate(tables)}
    return np.array([positions.get(name.casefold(), _NO_TABLE) for name in names] + [_NO_TABLE])
