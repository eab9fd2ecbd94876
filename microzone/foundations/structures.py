"""The kinds of structure, and the deformations that appendix D of SP 22 allows each.

The figures are not confirmed against the printed code.
"""

from typing import NamedTuple

import numpy as np

UNCONFIRMED_LIMIT = "The limit from appendix D is not confirmed against the printed code."


class DeformationLimits(NamedTuple):
    """The limit settlement s_u in m, the limit tilt i_u, and the limit relative difference (Δs/L)_u.

    A limit is NaN where the appendix has none.
    """

    settlement: float
    tilt: float = np.nan
    difference: float = np.nan


STRUCTURES = {
    "concrete frame": DeformationLimits(0.10, difference=0.002),
    "belted concrete frame": DeformationLimits(0.15, difference=0.003),
    "monolithic": DeformationLimits(0.15, difference=0.003),
    "steel frame": DeformationLimits(0.15, difference=0.004),
    "belted steel frame": DeformationLimits(0.18, difference=0.004),
    "unstressed": DeformationLimits(0.20, difference=0.006),
    "panel": DeformationLimits(0.12, tilt=0.005, difference=0.0016),
    "masonry": DeformationLimits(0.12, tilt=0.005, difference=0.002),
    "reinforced masonry": DeformationLimits(0.18, tilt=0.005, difference=0.0024),
    "elevator": DeformationLimits(0.30, tilt=0.003),
    "silo": DeformationLimits(0.30, tilt=0.004),
    "chimney": DeformationLimits(0.40, tilt=0.005),
    "rigid": DeformationLimits(0.20, tilt=0.004),
    "tower": DeformationLimits(0.20, tilt=0.004, difference=0.002),
}
# The structures "of the tower type" of 5.6.27.
TOWERS = ("elevator", "silo", "chimney", "tower")
