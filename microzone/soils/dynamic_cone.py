"""The dynamic resistance from the blows of a dynamic cone (GOST 19912).

The figures of the rigs are not checked against the printed standard.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from microzone.notes import Notes
from microzone.soils.names import is_soil
from microzone.soils.provenance import MEASURED, fill, values_of
from microzone.soils.stress import middle_depth


class _Rig(NamedTuple):
    """A class of rig: its specific energy A in N/cm, and its loss factor K1 in each interval of depth."""

    energy: int
    loss_factors: tuple[float, ...]


# The bottoms of those intervals, in m. The last interval has none.
_INTERVAL_BOTTOMS = (1.5, 4, 8, 12, 16)
_RIGS = {
    "light": _Rig(280, (0.49, 0.43, 0.37, 0.32, 0.28, 0.25)),
    "medium": _Rig(1120, (0.62, 0.56, 0.48, 0.42, 0.37, 0.34)),
    "heavy": _Rig(2800, (0.72, 0.64, 0.57, 0.51, 0.46, 0.42)),
}
# K2, for the friction on the rods, in the same intervals. Soil that is not sand or gravel counts as clayey.
_ROD_FACTORS_IN_SAND = (1.0, 0.92, 0.84, 0.76, 0.68, 0.60)
_ROD_FACTORS_IN_CLAY = (1.0, 0.83, 0.75, 0.67, 0.59, 0.50)
# Blows are counted over this penetration, in cm.
_PENETRATION = 10
_N_PER_CM2_IN_MPA = 100


def add_dynamic_resistance(layers: pd.DataFrame, rig_name: str, notes: Notes) -> None:
    """Work out the dynamic resistance in MPa of the layers that have `dynamic_blows`.

    pd = A·K1·K2·n/h, where A is the rig's specific energy, K1 its loss factor at that depth, K2 the factor
    for friction on the rods, and n the blows over a penetration h.
    """
    rig = _RIGS[rig_name]
    interval = np.digitize(middle_depth(layers), _INTERVAL_BOTTOMS, right=True)
    loss_factor = np.array(rig.loss_factors)[interval]
    granular = is_soil(layers["kind"].to_numpy(), "sand", "gravel")
    in_sand = np.array(_ROD_FACTORS_IN_SAND)[interval]
    in_clay = np.array(_ROD_FACTORS_IN_CLAY)[interval]
    rod_factor = np.where(granular, in_sand, in_clay)
    blows = values_of(layers, "dynamic_blows")
    resistance = rig.energy * loss_factor * rod_factor * blows / (_PENETRATION * _N_PER_CM2_IN_MPA)
    filled = fill(layers, "dynamic_resistance", resistance, MEASURED)
    if filled.any():
        notes.unconfirmed(
            "Dynamic resistance uses GOST 19912's energy of {energy} N/cm, and its factors for losses and "
            "rod friction from memory. Set dynamic_rig, or give dynamic_resistance.",
            energy=rig.energy,
        )
