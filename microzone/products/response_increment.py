"""The intensity increment from the computed response, against that of a column of average soil."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.field import INCREMENTS, Doubt, Field, flag
from microzone.hazard.level import HazardLevel
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.shaking import IntensitySettings
from microzone.response.bands import SPECTRUM_PERIODS
from microzone.response.methods.method import ResponseMethod
from microzone.response.site_response import SiteResponse, mean_response
from microzone.response.surface import PeakMotions
from microzone.zoning.increments import response_increment
from microzone.zoning.reference import reference_column

_INCREMENT = Field(
    "increment_response",
    "Response increment",
    "MSK-64",
    "From the spectrum over 0.1–2 s against that of the reference column; coefficient unconfirmed",
    "RdBu_r",
    INCREMENTS,
    centre=0,
)
_REFERENCE_IN_RANGE = flag(
    "reference_in_range",
    "Reference column within the method",
    "False where the earthquake takes the reference column itself beyond the method",
    Doubt("reference column beyond the method"),
)
FIELDS = (_INCREMENT, _REFERENCE_IN_RANGE)


def products(setup: Setup) -> Iterator[Product]:
    """The reference column is solved by the same method as the site, and so has the same limits."""
    if setup.analysis.level is None:
        return
    settings = setup.project.intensity
    reference = reference_column(setup.evidence.boreholes, settings, setup.notes)
    limits = (_REFERENCE_IN_RANGE,) if setup.analysis.method.limits else ()
    yield Product(
        limits,
        needs=("level", "method", "xy"),
        compute=partial(_reference_motion, reference),
        doubts=tuple(limit.name for limit in limits),
        intermediates=("reference_motion",),
    )
    yield Product(
        (_INCREMENT,), needs=("response", "reference_motion"), compute=partial(_increment, settings)
    )


def _reference_motion(
    reference: Columns, level: HazardLevel, method: ResponseMethod, xy: Floats
) -> dict[str, Any]:
    """The surface motion of the reference column, had it stood at each position.

    It is solved once for each rock acceleration, and by a linear method only once in all.
    """
    rock_pga = level.regional.pga(xy)
    asked_pga = np.ones(len(xy)) if method.is_linear else rock_pga
    solved_pga, solution_of = np.unique(asked_pga, return_inverse=True)
    copies = reference.take(np.zeros(len(solved_pga), np.int64))
    response = mean_response(level.respond_to_each(method, copies, solved_pga, SPECTRUM_PERIODS))
    scale = rock_pga / solved_pga[solution_of]
    surface = PeakMotions(*(values[solution_of] for values in response.surface))
    return {
        "reference_motion": surface.scaled(scale),
        "reference_in_range": method.holds(response)[solution_of] | np.isnan(rock_pga),
    }


def _increment(settings: IntensitySettings, response: SiteResponse, reference_motion: PeakMotions) -> Values:
    site_spectrum = response.surface.spectrum[:, : len(SPECTRUM_PERIODS)]
    return {"increment_response": response_increment(site_spectrum, reference_motion.spectrum, settings)}
