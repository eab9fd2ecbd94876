"""The small-strain response of the soil: its natural periods and its peak amplification."""

from collections.abc import Iterator

from microzone.columns import Columns
from microzone.field import PERIODS, RATIOS, Field
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.response.peak import peak_amplification
from microzone.response.periods import natural_periods, periods_of_modes, rayleigh_period, travel_time_period


def _period_field(name: str, title: str, description: str, main: bool = False) -> Field:
    return Field(name, title, "s", description, "YlGnBu", PERIODS, main=main)


_PERIOD = _period_field(
    "period",
    "Fundamental period",
    "Exact first natural period of the soil down to the best estimate of bedrock, 0 on bare rock",
    main=True,
)
_LEAST_PERIOD = _period_field(
    "period_least", "Period of the logged soil", "Of the logged soil alone: a lower bound of period"
)
_OTHER_PERIODS = (
    _period_field("period_2", "Second-mode period", "Exact second natural period"),
    _period_field("period_3", "Third-mode period", "Exact third natural period"),
    _period_field(
        "period_rayleigh", "Period by the energy method", "Rayleigh's estimate, never above the exact period"
    ),
    _period_field(
        "period_travel_time", "Period by travel time", "Four times the shear-wave travel time to bedrock"
    ),
)
_PEAK = (
    Field(
        "amplification",
        "Peak amplification",
        "",
        "Highest peak of the linear surface/outcrop transfer function over 0.05–10 s; "
        "provisional where reaches_bedrock is false",
        "YlOrRd",
        RATIOS,
        main=True,
    ),
    Field(
        "peak_period",
        "Period of peak amplification",
        "s",
        "Where that peak lies, 0 on bare rock; provisional where reaches_bedrock is false",
        "YlGnBu",
        PERIODS,
    ),
)
FIELDS = (_PERIOD, _LEAST_PERIOD, *_OTHER_PERIODS, *_PEAK)


def products(setup: Setup) -> Iterator[Product]:
    """The fundamental period is a product by itself, since the ranges ask for it alone, many times over."""
    yield Product((_PERIOD,), needs=("soil",), compute=_period)
    yield Product((_LEAST_PERIOD,), needs=("columns",), compute=_least_period)
    yield Product(_OTHER_PERIODS, needs=("soil",), compute=_other_periods)
    yield Product(_PEAK, needs=("soil",), compute=_peak)


def _period(soil: Columns) -> Values:
    return {"period": natural_periods(soil, modes=1)[:, 0]}


def _least_period(columns: Columns) -> Values:
    return {"period_least": natural_periods(columns.logged_soil(), modes=1)[:, 0]}


def _other_periods(soil: Columns) -> Values:
    second, third = periods_of_modes(soil, range(2, 4)).T
    return {
        "period_2": second,
        "period_3": third,
        "period_rayleigh": rayleigh_period(soil),
        "period_travel_time": travel_time_period(soil),
    }


def _peak(soil: Columns) -> Values:
    amplification, peak_period = peak_amplification(soil)
    return {"amplification": amplification, "peak_period": peak_period}
