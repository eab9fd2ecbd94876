"""Settlement of saline soil when its salt is leached out, which the code calls suffusion (6.3)."""

import numpy as np

from microzone.checks import Check
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone
from microzone.foundations.problem_soils.deposit import add_to_settlement, list_sublayers


def check_suffusion(case: FootingCase, zone: CompressibleZone, settlement: Check) -> Check:
    """Check the settlement under load plus the suffusion settlement against the limit settlement.

    The suffusion settlement is s_sf = Σε_sf·h (6.15), in m. The whole compressible depth is taken to be
    leached.
    """
    working = case.new_working()
    ground = case.ground_below_base(zone.depth)
    strain = np.nan_to_num(case.strata["suffusion_strain"][ground.stratum])
    by_piece = strain * ground.thickness
    list_sublayers("Saline soil within H_c", ground, {"ε_sf": strain}, by_piece, strain > 0, working)
    suffusion = working.step("s_sf", "Suffusion settlement", "Σε_sf·h", ground.total(by_piece), "m", "(6.15)")

    summed = add_to_settlement(case, settlement, suffusion, "{s_sf}", zone.log_too_short, working)
    is_untested = case.soils.described("saline") & np.isnan(case.strata["suffusion_strain"])
    untested = case.lies_under(is_untested, np.nan_to_num(zone.depth))
    check = Check(
        name="suffusion",
        title="Settlement with leaching of salt",
        clause="SP 22 6.3.13",
        unit="m",
        demand=summed.total,
        capacity=summed.limit,
        working=working,
        applies=(ground.total(strain) > 0) | untested,
        gaps={
            "The log has saline soil within the compressible depth; give its suffusion_strain.": (
                untested & ~(summed.total > summed.limit)
            ),
            **summed.gaps,
        },
        remarks={"The whole compressible depth is taken to be leached.": True, **summed.remarks},
        scope="saline soil within the compressible depth",
    )
    return case.with_blocking_gaps(check)
