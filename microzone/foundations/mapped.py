"""What is mapped for every column, with no site on it: the allowable pressure."""

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.foundations.case import FootingCase
from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.footings import Footings
from microzone.foundations.resistance import resistance_under
from microzone.foundations.soils import Soils
from microzone.foundations.weak_layer import stress_and_resistance, weaker_pieces
from microzone.project.foundations import FoundationSettings
from microzone.working import Working

# Weaker layers are looked for this many widths under the base, a strip's usual compressible depth.
_WIDTHS_DOWN = 5
# Any load will do that outweighs the soil dug out, as the stresses are then linear in it. It is in kN/m.
_TRIAL_LOAD = 10_000.0


@np.errstate(all="ignore")
def allowable_pressure(columns: Columns, settings: FoundationSettings) -> Floats:
    """The greatest pressure under the standard strip footing, in kPa; NaN where strengths are missing.

    It is the design resistance R of SP 22 (5.7), or less where a weaker layer governs (5.9). The stress σ
    on such a layer grows by α for each kPa under the footing, so from a trial pressure p the layer reaches
    its own resistance R_z at

        p − (σ − R_z) / α
    """
    count = len(columns)
    reach = settings.standard_depth + _WIDTHS_DOWN * settings.standard_width
    soils = Soils(DesignStrata(columns, reach + 1))
    standard = {"width": settings.standard_width, "depth": settings.standard_depth, "load": _TRIAL_LOAD}
    footings = Footings.of({name: np.full(count, value) for name, value in standard.items()})
    case = FootingCase(footings, soils, settings)
    allowable, _ = resistance_under(case, Working())

    searched, pieces = weaker_pieces(case, _WIDTHS_DOWN * footings.width)
    weak_case = case.take(searched.item[pieces])
    weak_top = searched.top[pieces]
    stress, resistance = stress_and_resistance(weak_case, weak_top, Working())
    influence = weak_case.stress_factor(np.arange(len(weak_top)), weak_top - weak_case.depth)
    pressure_at_limit = weak_case.loads.pressure - (stress - resistance) / influence
    np.minimum.at(allowable, weak_case.site, pressure_at_limit)
    return np.maximum(allowable, 0)
