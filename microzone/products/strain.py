"""What the earthquake does to the soil: its strain, its longer period, and whether the method still holds."""

from collections.abc import Iterator

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import PERIODS, Doubt, Field, flag
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.response.methods import RESPONSE_METHODS
from microzone.response.methods.method import ResponseMethod
from microzone.response.periods import natural_periods
from microzone.response.site_response import SiteResponse

_PEAK_STRAIN = Field(
    "peak_strain",
    "Peak shear strain",
    "",
    "The largest in the column, as a fraction; the method holds up to 0.01, or 0.05 if it is nonlinear",
    "YlOrRd",
    (0.0001, 0.0003, 0.001, 0.002, 0.003, 0.005, 0.01, 0.03),
    main=True,
)
# This flag sums up the others that a response rests on. Maps give the reasons of those, which say more.
_RESPONSE_VALID = flag(
    "response_valid",
    "Response is valid",
    "False where bedrock is not reached, or the response is beyond any limit of its method",
    Doubt("no bedrock, or beyond the method"),
)
_LENGTHENED = Field(
    "period_lengthened",
    "Lengthened period",
    "s",
    "The first natural period in the earthquake; equal to period with the linear method",
    "YlGnBu",
    PERIODS,
)
_LIMITS_OF_ALL_METHODS = dict.fromkeys(
    limit for method in RESPONSE_METHODS.values() for limit in method.limits
)
FIELDS = (_PEAK_STRAIN, *_LIMITS_OF_ALL_METHODS, _RESPONSE_VALID, _LENGTHENED)


def products(setup: Setup) -> Iterator[Product]:
    """The intermediate `shaken_soil` has the stiffness and damping of the soil in the earthquake.

    By a linear method, which is also that of a study with no earthquake, it is the soil at rest.
    """
    method = setup.analysis.method
    if not method.is_linear:
        yield Product((_PEAK_STRAIN,), needs=("response",), compute=_peak_strain)
    yield Product(
        (*method.limits, _RESPONSE_VALID), needs=("method", "response", "reaches_bedrock"), compute=_validity
    )
    if method.is_linear:
        yield Product((), needs=("soil",), compute=_soil_at_rest, intermediates=("shaken_soil",))
        if setup.analysis.level:
            yield Product((_LENGTHENED,), needs=("period",), compute=_period_at_rest)
    else:
        yield Product((), needs=("response",), compute=_softened_soil, intermediates=("shaken_soil",))
        yield Product((_LENGTHENED,), needs=("shaken_soil",), compute=_lengthened_period)


def _peak_strain(response: SiteResponse) -> Values:
    return {"peak_strain": response.peak_strain}


def _validity(method: ResponseMethod, response: SiteResponse, reaches_bedrock: Flags) -> Values:
    return method.limit_flags(response) | {"response_valid": reaches_bedrock & method.holds(response)}


def _soil_at_rest(soil: Columns) -> dict[str, Columns]:
    return {"shaken_soil": soil}


def _softened_soil(response: SiteResponse) -> dict[str, Columns]:
    return {"shaken_soil": response.layers}


def _period_at_rest(period: Floats) -> Values:
    return {"period_lengthened": period}


def _lengthened_period(shaken_soil: Columns) -> Values:
    return {"period_lengthened": natural_periods(shaken_soil, modes=1)[:, 0]}
