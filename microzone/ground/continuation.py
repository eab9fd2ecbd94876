"""Taking columns from the end of the deepest logs down to bedrock, and saying what their Vs30 rests on."""

from dataclasses import replace

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.basis import Vs30Basis
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.below_logs.filling import continue_soil, fill_from
from microzone.ground.below_logs.generic import VS30_DEPTH
from microzone.ground.evidence import Evidence
from microzone.ground.slope_vs30 import vs30_from_slope

# Soil that ends above this depth, in m, says less of Vs30 than the slope of the terrain does.
SHALLOWEST_FOR_RELATION = 5.0


def continue_to_bedrock(soil: Columns, xy: Floats, units: Integers, evidence: Evidence) -> Columns:
    """Continue columns at `xy` to their `bedrock_depth`: by their unit's typical column, then generically.

    Vs30 takes the basis that supplies the most soil between `log_depth` and 30 m.
    """
    with_typical = _continued_by_typical_columns(soil, units, evidence)
    slope_vs30 = np.full(len(soil), np.nan)
    too_short = with_typical.depth < np.minimum(soil.bedrock_depth, SHALLOWEST_FOR_RELATION) - SAME_DEPTH
    exponent = evidence.bedrock.settings.velocity_exponent
    if evidence.elevation and exponent is None:
        too_short &= np.isfinite(xy[:, 0])
        slope_vs30[too_short] = vs30_from_slope(evidence.elevation, xy[too_short], evidence.crust)
    columns = continue_soil(with_typical, soil.bedrock_depth, exponent, slope_vs30)

    base = np.minimum(soil.bedrock_depth, VS30_DEPTH)
    top = np.minimum(soil.log_depth, base)
    base_of_kriged = np.clip(soil.depth, top, base)
    base_of_typical = np.clip(with_typical.depth, top, base)
    in_top = np.clip(base[soil.owner] - soil.top, 0, soil.thickness)
    below_refusal = soil.total(in_top * np.nan_to_num(soil.layer_property("below_refusal")))
    from_slope = np.isfinite(slope_vs30)

    thickness_by_basis = np.zeros((len(Vs30Basis), len(soil)))
    thickness_by_basis[Vs30Basis.DEEP_LOGS] = base_of_kriged - top - below_refusal
    thickness_by_basis[Vs30Basis.CONE_REFUSAL] = below_refusal
    thickness_by_basis[Vs30Basis.GEOLOGICAL_UNIT] = base_of_typical - base_of_kriged
    thickness_by_basis[Vs30Basis.PUBLISHED_RELATION] = (base - base_of_typical) * ~from_slope
    thickness_by_basis[Vs30Basis.SLOPE] = (base - base_of_typical) * from_slope
    is_logged = top >= base - SAME_DEPTH
    return replace(
        columns, vs30_basis=np.where(is_logged, Vs30Basis.LOGGED, thickness_by_basis.argmax(axis=0))
    )


def _continued_by_typical_columns(soil: Columns, units: Integers, evidence: Evidence) -> Columns:
    """Add to each column the deeper soil of its unit's typical column, if the unit has one."""
    if not evidence.typical_columns:
        return soil
    has_typical = np.isin(units, list(evidence.typical_columns)) & (soil.counts > 0)
    log_of_unit = np.zeros(evidence.unit_map.unit_count, np.int64)
    log_of_unit[list(evidence.typical_columns)] = list(evidence.typical_columns.values())
    typical = evidence.logs.take(log_of_unit[units]).logged_soil()
    return fill_from(soil, typical.cut(np.where(has_typical, soil.bedrock_depth, 0)))
