"""The stability of slopes, and their sliding in the earthquake."""

from collections.abc import Iterator
from functools import partial

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.failure.slopes import newmark_displacement, slope_stability
from microzone.field import ACCELERATIONS, NOT_ASSESSED, Doubt, Field, flag
from microzone.hazard.level import HazardLevel
from microzone.products.liquefaction import earthquake_of
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.response.methods.method import ResponseMethod
from microzone.response.site_response import SiteResponse

_STABILITY = (
    Field(
        "slope_safety",
        "Static safety of the slope, a screen",
        "",
        "The factor of safety of an infinite slope of soil, at most 10; none on rock",
        "YlOrRd_r",
        (1, 1.25, 1.5, 2, 3, 5),
        main=True,
        worst="min",
        missing=NOT_ASSESSED,
    ),
    Field(
        "yield_acceleration",
        "Yield acceleration",
        "g",
        "At which that slope starts to slide; 0 if it is unstable",
        "YlOrRd_r",
        ACCELERATIONS,
        worst="min",
        missing=NOT_ASSESSED,
    ),
    flag(
        "slope_complete",
        "Slope fully assessed",
        "False where a strength, the water table or the soil down to the deepest slip surface is not known",
        Doubt("strength, water or depth of the slope not all known"),
    ),
)
_DISPLACEMENT = Field(
    "newmark_displacement",
    "Sliding of the slope, a screen",
    "m",
    "Newmark displacement by Jibson (2007); 0 on stable ground flatter than 5°",
    "YlOrRd",
    (0.01, 0.05, 0.15, 0.3, 1),
    main=True,
    missing=NOT_ASSESSED,
)
FIELDS = (*_STABILITY, _DISPLACEMENT)


def products(setup: Setup) -> Iterator[Product]:
    """They are mapped if the project has an elevation model."""
    if setup.project.terrain is None:
        return
    deepest = setup.project.ground_failure.slip_depth
    setup.notes.assume(
        "Slopes are only screened: as infinite slopes of soil, with the angle over 60 m and slip surfaces "
        "down to {depth:g} m. Deep or old slides, rock slopes and short steep banks are not seen.",
        depth=deepest,
    )
    yield Product(_STABILITY, ("columns", "slope"), partial(_stability, deepest), doubts=("slope_complete",))
    needs = ("yield_acceleration", "slope", "level", "method", "response", "xy")
    yield Product((_DISPLACEMENT,), needs, compute=_displacement)


def _stability(deepest: float, columns: Columns, slope: Floats) -> Values:
    stability = slope_stability(columns, slope, deepest)
    return {
        "slope_safety": stability.safety,
        "yield_acceleration": stability.yield_acceleration,
        "slope_complete": stability.is_complete,
    }


def _displacement(
    yield_acceleration: Floats,
    slope: Floats,
    level: HazardLevel,
    method: ResponseMethod,
    response: SiteResponse,
    xy: Floats,
) -> Values:
    pga = earthquake_of(level, method, response, xy).pga
    return {"newmark_displacement": newmark_displacement(yield_acceleration, pga, slope)}
