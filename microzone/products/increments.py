"""The increments of intensity for the ground, in degrees of MSK-64."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.field import INCREMENTS, Doubt, Field, flag
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.shaking import IntensitySettings
from microzone.zoning.increments import (
    is_logged_deep_enough,
    resonance_increment,
    rigidity_increment,
    water_increment,
)


def _term_field(name: str, title: str, description: str) -> Field:
    description += "; coefficients unconfirmed"
    return Field(name, title, "MSK-64", description, "RdBu_r", INCREMENTS, centre=0)


_RIGIDITY = _term_field(
    "increment_rigidity", "Rigidity increment", "From seismic rigidity against the reference ground"
)
_WATER = _term_field("increment_water", "Groundwater increment", "No-data where the water table is not known")
_RESONANCE = _term_field("increment_resonance", "Resonance increment", "Of the soil as one undamped layer")
_WATER_KNOWN = flag(
    "water_known",
    "Water table known",
    "False where intensity_increment lacks its groundwater term",
    Doubt("water table not known"),
)
_INCREMENT_LOGGED = flag(
    "increment_logged",
    "Increment is logged",
    "False where the rigidity and groundwater increments needed soil below the end of the logs",
    Doubt("logs end above the design depth", status="Extrapolated"),
)
_INCREMENT = Field(
    "intensity_increment",
    "Intensity increment",
    "MSK-64",
    "By the project's method; coefficients unconfirmed",
    "RdBu_r",
    INCREMENTS,
    centre=0,
    main=True,
    lower_bound_unless="water_known",
)
FIELDS = (_RIGIDITY, _WATER, _RESONANCE, _WATER_KNOWN, _INCREMENT_LOGGED, _INCREMENT)


def products(setup: Setup) -> Iterator[Product]:
    """Every term is mapped. The project's method names those that are added up."""
    settings = setup.project.intensity
    yield Product((_INCREMENT_LOGGED,), needs=("columns",), compute=partial(_logged, settings))
    of_top_soil = ("increment_logged",)
    yield Product((_RIGIDITY,), needs=("columns",), compute=partial(_rigidity, settings), doubts=of_top_soil)
    yield Product((_WATER,), needs=("columns",), compute=partial(_water, settings), doubts=of_top_soil)
    yield Product((_RESONANCE,), needs=("soil",), compute=partial(_resonance, settings))

    terms = tuple(f"increment_{term}" for term in settings.method.split("+"))
    if settings.method == "response":
        yield Product((_WATER_KNOWN, _INCREMENT), needs=terms, compute=_increment_by_response)
    else:
        doubts = ("water_known",) if "increment_water" in terms else ()
        yield Product((_WATER_KNOWN, _INCREMENT), needs=terms, compute=_sum_of_terms, doubts=doubts)


def _logged(settings: IntensitySettings, columns: Columns) -> Values:
    return {"increment_logged": is_logged_deep_enough(columns, settings)}


def _rigidity(settings: IntensitySettings, columns: Columns) -> Values:
    return {"increment_rigidity": rigidity_increment(columns, settings)}


def _water(settings: IntensitySettings, columns: Columns) -> Values:
    return {"increment_water": water_increment(columns, settings)}


def _resonance(settings: IntensitySettings, soil: Columns) -> Values:
    return {"increment_resonance": resonance_increment(soil, settings)}


def _sum_of_terms(**terms: Floats) -> Values:
    """A groundwater term that is not known is left out. It is never negative, so the sum is a lower bound."""
    increment = np.nansum(list(terms.values()), axis=0)
    water_term = terms.get("increment_water", np.zeros(len(increment)))
    return {"intensity_increment": increment, "water_known": ~np.isnan(water_term)}


def _increment_by_response(increment_response: Floats) -> Values:
    """This method has no groundwater term, so none can be lacking."""
    return {"intensity_increment": increment_response, "water_known": np.ones(len(increment_response), bool)}
