"""Where the given depths of bedrock contradict the logs. A log counts first, and both sides are named."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.ground.bedrock import GivenBedrock
from microzone.notes import Notes

# Two depths disagree if they differ both by this fraction of the logged one and by this many m.
_DISAGREEMENT_FRACTION = 0.25
_DISAGREEMENT_METRES = 2.0
# A given point within this distance of a borehole, in m, stands for the same place.
_SAME_PLACE = 10.0


def without_contradicted_points(
    bedrock: GivenBedrock, logs: Columns, xy: Floats, names: np.ndarray, notes: Notes
) -> GivenBedrock:
    """Leave out each given point at which a borehole found bedrock elsewhere, or went on below it in soil."""
    distance, nearest = KDTree(xy).query(bedrock.xy)
    logged_depth = logs.bedrock_depth[nearest]
    is_comparable = logs.reaches_bedrock[nearest] | (bedrock.depth < logged_depth)
    contradicted = (distance <= _SAME_PLACE) & is_comparable & _disagree(bedrock.depth, logged_depth)
    notes.warn_of_each(
        "A given point puts bedrock at {given:.0f} m, where {name} logs {logged:.0f} m of soil. "
        "The point is not used.",
        name=names[nearest][contradicted],
        given=bedrock.depth[contradicted],
        logged=logged_depth[contradicted],
    )
    return replace(bedrock, xy=bedrock.xy[~contradicted], depth=bedrock.depth[~contradicted])


def note_conflicts_with_logs(
    logs: Columns,
    extended: Columns,
    given_depth: Floats,
    names: np.ndarray,
    bedrock: GivenBedrock,
    notes: Notes,
) -> None:
    """Warn of the logs that contradict the depth that is given under them, or kriged from given points."""
    still_in_soil = ~extended.reaches_bedrock & np.isfinite(given_depth)
    notes.warn_of_each(
        "The given bedrock depth of {given:.0f} m is not used in {name}, which is still in soil at "
        "{logged:.0f} m.",
        name=names[still_in_soil],
        given=given_depth[still_in_soil],
        logged=logs.log_depth[still_in_soil],
    )
    if bedrock.raster:
        disagreeing = logs.reaches_bedrock & _disagree(given_depth, logs.bedrock_depth)
        notes.warn_of_each(
            "The bedrock raster disagrees with {name}: {given:.0f} m against {logged:.0f} m. "
            "Cells follow the raster, and boreholes their logs.",
            name=names[disagreeing],
            given=given_depth[disagreeing],
            logged=logs.bedrock_depth[disagreeing],
        )


def _disagree(given_depth: Floats, logged_depth: Floats) -> Flags:
    tolerance = np.maximum(_DISAGREEMENT_FRACTION * logged_depth, _DISAGREEMENT_METRES)
    return np.abs(given_depth - logged_depth) > tolerance
