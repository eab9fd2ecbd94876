"""A smooth design spectrum from a computed one, by the Italian rule for microzonation (ICMS 2008).

The rule is unconfirmed: it was not checked against the printed guidelines.
"""

import numpy as np

from microzone.arrays import Floats
from microzone.project.codes import SpectrumShape
from microzone.project.zones import SpectrumSettings

_POINTS_IN_BAND = 41


def smoothed_shape(
    periods: Floats, spectrum: Floats, pga: float, settings: SpectrumSettings
) -> SpectrumShape:
    """The shape, in g, for a spectrum in g at rising periods above 0, with its peak acceleration `pga`.

        plateau = the mean of Sa over 0.5–1.5·T_A, but at least 2.2·pga,
        T_C     = the mean of T·Sa over 0.8–1.2·T_V, divided by the plateau,
        T_B     = T_C/3,
        T_D     = 4·pga + 1.6 s.

    The rule takes T_A and T_V at the highest ordinates, which on a flat top is a matter of chance. We take
    them where the means are highest. Its rising branch can pass under the computed spectrum on soft ground,
    and its tail on deep ground, so we shorten T_B and lengthen T_D until neither does.
    """
    plateau = max(_highest_mean(periods, spectrum, settings.plateau_band), settings.least_plateau * pga)
    velocity = _highest_mean(periods, periods * spectrum, settings.velocity_band)
    corner_c = velocity / plateau

    # The rising branch meets an ordinate Sa at the period T if T_B = T·(plateau − pga)/(Sa − pga).
    rise = np.minimum(spectrum, plateau) - pga
    rises = rise > 0
    corner_b = np.min(periods[rises] * (plateau - pga) / rise[rises], initial=corner_c / 3)
    # The tail meets it if T_D = T·(T·Sa)/(plateau·T_C).
    meeting_periods = periods * np.minimum(periods * spectrum / velocity, 1)
    corner_d = max(corner_d_of(pga), corner_c, meeting_periods.max())
    return SpectrumShape(factor=pga, plateau=plateau / pga, corners=[corner_b, corner_c, corner_d])


def corner_d_of(pga: float) -> float:
    """The period in s from which displacement is constant, by NTC 2018, for an acceleration in g."""
    return 4 * pga + 1.6


def _highest_mean(periods: Floats, values: Floats, band: tuple[float, float]) -> float:
    bands = np.outer(periods, np.linspace(*band, _POINTS_IN_BAND))
    return float(np.interp(bands, periods, values).mean(axis=1).max())
