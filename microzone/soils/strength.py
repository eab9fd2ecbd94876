"""Strength and stiffness where they were not given: from soundings, the oedometer, then the code's tables."""

import numpy as np
import pandas as pd

from microzone.notes import Notes
from microzone.soils import tables
from microzone.soils.constants import KPA_PER_MPA
from microzone.soils.names import is_soil
from microzone.soils.plate import poisson_ratio
from microzone.soils.provenance import ASSUMED, CORRELATED, MEASURED, METHODS, fill, values_of
from microzone.soils.stress import middle_depth

# Strength or stiffness can be estimated from these properties only.
_EVIDENCE = ("cone_resistance", "dynamic_resistance", "oedometer_modulus", "void_ratio")
# The cone factor Nk that we take as usual for undrained strength.
_CONE_FACTOR = 14
# The reliability factors γg of SP 22 5.3.18, for bearing capacity.
_SAND_FRICTION_FACTOR = 1.1
_CLAYEY_FRICTION_FACTOR = 1.15
_COHESION_FACTOR = 1.5


def add_strength(layers: pd.DataFrame, notes: Notes) -> None:
    """Fill in the strength, the stiffness and the overconsolidation ratio of the layers that lack them.

    OCR = σ′p/σ′v, the preconsolidation pressure over the effective stress. `layers` has `total` and
    `effective` stress in kPa wherever a test needs them.
    """
    if any(name in layers for name in _EVIDENCE):
        _add_from_soundings(layers, notes)
        _add_undrained_strength(layers, notes)
        _add_from_oedometer(layers, notes)
        _add_from_appendix_b(layers, notes)
    ocr = values_of(layers, "preconsolidation") / values_of(layers, "effective")
    fill(layers, "ocr", ocr, MEASURED)
    _add_capacity_values(layers, notes)


def _add_from_soundings(layers: pd.DataFrame, notes: Notes) -> None:
    """Take c, φ and E from the static cone, or else from the dynamic cone."""
    soil = layers["kind"].to_numpy()
    depth = middle_depth(layers)
    by_cone = tables.from_cone(soil, values_of(layers, "cone_resistance"), depth)
    count = _fill_from_table(layers, by_cone, CORRELATED, "cone")

    # Where the water table is not known, the ground counts as submerged.
    above_water = depth < values_of(layers, "water_depth")
    by_dynamic_cone = tables.from_dynamic_cone(
        soil, values_of(layers, "sand_grade"), values_of(layers, "dynamic_resistance"), submerged=~above_water
    )
    count += _fill_from_table(layers, by_dynamic_cone, CORRELATED, "dynamic cone")
    if count:
        notes.unconfirmed(
            "Strength or stiffness of {count} layers comes from soundings, by the tables of SP 11-105 from "
            "memory. Give phi, cohesion and modulus to replace it.",
            count=count,
        )


def _add_undrained_strength(layers: pd.DataFrame, notes: Notes) -> None:
    """Take cu = (qc − σv)/Nk in fine-grained soil, from the cone resistance and the total stress in kPa."""
    net_resistance = KPA_PER_MPA * values_of(layers, "cone_resistance") - values_of(layers, "total")
    fine_grained = is_soil(layers["kind"], "clay", "loam", "silt")
    strength = np.where(fine_grained & (net_resistance > 0), net_resistance / _CONE_FACTOR, np.nan)
    filled = fill(layers, "undrained_strength", strength, CORRELATED)
    if filled.any():
        notes.assume("Undrained strength is net cone resistance over 14, where it was not measured.")


def _add_from_oedometer(layers: pd.DataFrame, notes: Notes) -> None:
    """Take E = mk·β·Eoed, with β = 1 − 2ν²/(1 − ν) and mk from SP 22 table 5.1, or 1 outside that table."""
    soil = layers["kind"].to_numpy()
    poisson = poisson_ratio(soil)
    beta = 1 - 2 * poisson**2 / (1 - poisson)
    liquidity = values_of(layers, "liquidity_index")
    factor = tables.oedometer_factor(soil, liquidity, values_of(layers, "void_ratio"))
    modulus = np.nan_to_num(factor, nan=1) * beta * values_of(layers, "oedometer_modulus")
    filled = fill(layers, "modulus", modulus, CORRELATED, "oedometer")
    if filled.any():
        outside_table = filled & np.isnan(factor)
        notes.assume(
            "The modulus of {count} layers is the oedometer's times β and the factor of SP 22 table 5.1. "
            "{outside} lie outside that table and take a factor of 1.",
            count=int(filled.sum()),
            outside=int(outside_table.sum()),
        )


def _add_from_appendix_b(layers: pd.DataFrame, notes: Notes) -> None:
    """Take c, φ and E from the soil's name and its index properties."""
    tabled = tables.appendix_b(
        layers["kind"].to_numpy(),
        values_of(layers, "sand_grade"),
        values_of(layers, "liquidity_index"),
        values_of(layers, "void_ratio"),
    )
    count = _fill_from_table(layers, tabled, ASSUMED, "appendix B")
    if count:
        notes.unconfirmed(
            "Strength or stiffness of {count} layers is from SP 22 appendix B, not checked against its "
            "print and meant for preliminary design. Give phi, cohesion and modulus to replace it.",
            count=count,
        )


def _fill_from_table(layers: pd.DataFrame, tabled: tables.TabledValues, source: int, method: str) -> int:
    """Fill c, φ and E from a table, and count the layers that took any of them.

    c and φ are a pair: one from a table does not join the other from a test, unless a sand lacks only c.
    """
    lacks_both = np.isnan(values_of(layers, "phi")) & np.isnan(values_of(layers, "cohesion"))
    may_take_cohesion = lacks_both | is_soil(layers["kind"], "sand")
    took_cohesion = fill(layers, "cohesion", np.where(may_take_cohesion, tabled.cohesion, np.nan), source)
    took_phi = fill(layers, "phi", np.where(lacks_both, tabled.phi, np.nan), source, method)
    took_modulus = fill(layers, "modulus", tabled.modulus, source, method)
    return int((took_cohesion | took_phi | took_modulus).sum())


def _add_capacity_values(layers: pd.DataFrame, notes: Notes) -> None:
    """Give c and φ for bearing capacity to the layers that have too few tests for design values.

    A mere mean is no design value. By our own rule it is divided by the factors that SP 22 5.3.18 sets for
    tabled values.
    """
    phi_from_tests = values_of(layers, "phi_method") == METHODS.index("tests")
    cohesion_from_tests = values_of(layers, "cohesion_method") == METHODS.index("tests")
    granular = is_soil(layers["kind"], "sand", "gravel")
    friction_factor = np.where(granular, _SAND_FRICTION_FACTOR, _CLAYEY_FRICTION_FACTOR)
    phi = np.where(phi_from_tests, values_of(layers, "phi") / friction_factor, np.nan)
    cohesion = np.where(cohesion_from_tests, values_of(layers, "cohesion") / _COHESION_FACTOR, np.nan)
    took_phi = fill(layers, "phi_1", phi, ASSUMED)
    took_cohesion = fill(layers, "cohesion_1", cohesion, ASSUMED)
    if took_phi.any() or took_cohesion.any():
        notes.assume(
            "For bearing capacity, strength from too few tests is divided by 1.5 (cohesion) and by "
            "1.1 or 1.15 (friction angle)."
        )
