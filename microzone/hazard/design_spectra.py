"""The design spectrum that a code gives one site in the study's earthquake."""

import numpy as np

from microzone.arrays import Floats
from microzone.hazard.level import HazardLevel
from microzone.project.codes import Code
from microzone.project.zones import SpectrumSettings
from microzone.zoning.codes import design_spectrum, shape_from_factors, shape_from_stratigraphy, shape_of
from microzone.zoning.smoothing import smoothed_shape


def code_spectrum(
    code: Code, site_class: str, level: HazardLevel, xy: Floats, periods: Floats, rock_spectrum: Floats
) -> Floats | None:
    """The spectrum in g at the one position `xy`; None if the code gives none for this class and strength.

    A code has factors on the rock spectrum at 0.2 and 1 s, or factors on its smoothed shape, or a shape of
    its own that is scaled by the acceleration of rock or of average soil.
    """
    if code.site_factors:
        short, long = np.interp([0.2, 1], periods, rock_spectrum)
        shape = shape_from_factors(code.site_factors, site_class, short, long)
        anchor = 1.0
    elif code.stratigraphic_factors:
        is_oscillator = periods > 0
        rock_pga = level.regional.pga(xy)[0]
        rock = smoothed_shape(
            periods[is_oscillator], rock_spectrum[is_oscillator], rock_pga, SpectrumSettings()
        )
        shape = shape_from_stratigraphy(code.stratigraphic_factors, site_class, rock)
        anchor = 1.0
    else:
        shape = shape_of(code, site_class, level.magnitude)
        acceleration = level.regional.pga if code.anchor == "rock" else level.regional.soil_acceleration
        anchor = acceleration(xy)[0]
    return None if shape is None else anchor * design_spectrum(shape, periods)
