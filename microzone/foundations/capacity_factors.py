"""The bearing capacity factors N_γ, N_q and N_c, for any friction angle and inclination of the load."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.foundations.capacity_tables import (
    ANGLE_STEP,
    GREATEST_PHI,
    GUIDE_CONSOLIDATED,
    GUIDE_LOADED_AT_ONCE,
    N_GAMMA,
    FactorTable,
)

# Angles in degrees that stand in for zero where a formula divides by them. The first gives N_c = π + 2.
_LEAST_PHI = 1e-6
_LEAST_LIMIT_ANGLE = 1e-9


class BearingTerms(NamedTuple):
    """One value for each of the three terms of a bearing formula, such as its factors N_γ, N_q and N_c."""

    weight: Floats
    surcharge: Floats
    cohesion: Floats


def bearing_factors(phi: Floats, delta: Floats) -> BearingTerms:
    """Find N_γ, N_q and N_c of table 5.12 for a friction angle φ and an inclination δ, both in degrees.

    N_γ is interpolated, and falls linearly to 0 below φ = 5°. The other two come from the closed forms that
    the table rounds, with Δ = asin(sin δ/sin φ) and the angles in radians:

        N_q = [1 + sin φ·cos(Δ + δ)]/(1 − sin φ)·exp[(π − Δ − δ)·tan φ]
        N_c = (N_q − 1)/tan φ

    >>> np.round(bearing_factors(np.array([30.0]), np.array([10.0])), 2).ravel()
    array([ 6.72, 12.94, 20.68])
    """
    n_gamma = _interpolate(N_GAMMA, phi, delta) * np.minimum(phi / ANGLE_STEP, 1)

    friction = np.radians(np.maximum(phi, _LEAST_PHI))
    inclination = np.radians(delta)
    auxiliary_angle = np.arcsin(np.minimum(np.sin(inclination) / np.sin(friction), 1))
    angle_sum = auxiliary_angle + inclination
    stress_ratio = (1 + np.sin(friction) * np.cos(angle_sum)) / (1 - np.sin(friction))
    n_q = stress_ratio * np.exp((np.pi - angle_sum) * np.tan(friction))
    n_c = (n_q - 1) / np.tan(friction)
    return BearingTerms(n_gamma, n_q, n_c)


def unconsolidated_factors(phi: Floats, delta: Floats, pore_pressure_ratio: Floats) -> BearingTerms:
    """Find N_γ, N_q and N_c of the guide's table 3.5.1, for ground that has not yet consolidated.

    The table starts at φ = 5°. It is linear in the pore-pressure ratio: N = (1 − f)·N(0) + f·N(1).
    """
    factors = []
    for table_at_0, table_at_1 in zip(GUIDE_CONSOLIDATED, GUIDE_LOADED_AT_ONCE, strict=True):
        consolidated = _interpolate(table_at_0, phi, delta)
        loaded_at_once = _interpolate(table_at_1, phi, delta)
        factors.append((1 - pore_pressure_ratio) * consolidated + pore_pressure_ratio * loaded_at_once)
    return BearingTerms(*factors)


def _limit_angle(phi: Floats | float) -> Floats:
    """The inclination in degrees at which the base starts to slide: tan δ = sin φ (5.35)."""
    return np.degrees(np.arctan(np.sin(np.radians(phi))))


def _interpolate(table: FactorTable, phi: Floats, delta: Floats) -> Floats:
    """Read a table between its rows and columns, by a rule of our own.

    Along a row the factor is linear in δ, taken as a fraction of the limit angle so that every row has a
    value. Between rows its logarithm is linear in φ, because the factors grow about exponentially.
    """
    relative_delta = delta / np.maximum(_limit_angle(phi), _LEAST_LIMIT_ANGLE)
    row_position = np.clip(phi, ANGLE_STEP, GREATEST_PHI) / ANGLE_STEP
    logarithm = np.where(np.isnan(relative_delta), np.nan, 0)
    for row_number, row in enumerate(table, start=1):
        # Only the two rows on either side of φ have any weight.
        weight = 1 - np.abs(row_position - row_number)
        near = np.flatnonzero(weight > 0)
        column_deltas = ANGLE_STEP * np.arange(len(row) - 1)
        relative_columns = np.append(column_deltas / _limit_angle(ANGLE_STEP * row_number), 1)
        in_row = np.interp(relative_delta[near], relative_columns, row)
        logarithm[near] += weight[near] * np.log(in_row)
    return np.exp(logarithm)
