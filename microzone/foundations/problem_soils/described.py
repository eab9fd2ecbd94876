"""Ground whose design is not made here: organic soil, fill, karst, frozen and unstable ground."""

import numpy as np

from microzone.checks import Check, only_where, open_question
from microzone.foundations.case import FootingCase
from microzone.foundations.compressible_zone import CompressibleZone


def check_organic_soil(case: FootingCase, zone: CompressibleZone) -> Check:
    """Leave a site incomplete if the footing's stress reaches organic soil."""
    reason = "Organic soil lies within the compressible depth or just under it, and needs the design of 6.4."
    gaps = {reason: case.lies_under(case.soils.organic, zone.reach)}
    scope = "peat or other organic soil within 1.5 compressible depths"
    return open_question("organic_soil", "Organic soil", "SP 22 6.4", scope, gaps, len(case))


def check_special_ground(case: FootingCase, zone: CompressibleZone) -> Check:
    """Leave a site incomplete on other special ground. Karst and landslides count anywhere in the log."""
    soils = case.soils
    strata = case.strata

    def anywhere(trait: str) -> np.ndarray:
        in_column = np.bincount(strata.column, weights=soils.described(trait)) > 0
        return in_column[case.site]

    gaps = {
        "Fill or topsoil lies under the base; found the footing below it, or design it by section 6.6.": (
            case.lies_under(soils.fill, zone.reach)
        ),
        "The log describes karst or cavities, which need a study of their own.": anywhere("karst"),
        "The log describes frozen ground under the base, which needs a design by SP 25.13330.": (
            case.lies_under(soils.described("frozen"))
        ),
        "The log describes a landslide, quick clay or running sand, which needs a study of its own.": (
            anywhere("unstable")
        ),
    }
    gaps_where_founded = only_where(gaps, case.footings.has("depth"))
    scope = "fill, karst, frozen or unstable ground"
    return open_question("special_ground", "Special ground", "SP 22 6", scope, gaps_where_founded, len(case))
