"""The groundwater that the other checks need to know of (5.4)."""

import numpy as np

from microzone.checks import Check, open_question
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.seismic_loads import has_seismic_loads


def check_groundwater(case: FootingCase, zone: CompressibleZone) -> Check:
    """Leave a site incomplete if it was taken as dry for want of a water table.

    Water cannot harm a footing on solid rock that has no basement and only a central downward load.
    """
    footings = case.footings
    on_solid_rock = case.on_rock & ~case.lies_under(~case.soils.rock, zone.reach)
    needs_weight = (footings["basement_depth"] > 0) | (footings["load"] < 0) | has_seismic_loads(footings)
    for name in ("moment", "moment_long", "shear"):
        needs_weight |= footings[name] != 0
    water_matters = (~on_solid_rock | needs_weight) & ~case.blocked
    reason = "The depth of the water table is not given, so the other checks take the ground as dry."
    gaps = {reason: np.isnan(case.water_depth) & water_matters}
    return open_question("groundwater", "Unknown groundwater", "SP 22 5.4", "no water table", gaps, len(case))
