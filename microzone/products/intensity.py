"""The intensity of the site in degrees of MSK-64: by increments on a regional one, or by its shaking."""

from collections.abc import Iterator
from functools import partial

from microzone.arrays import Floats
from microzone.field import INTENSITIES, Doubt, Field, flag
from microzone.hazard.level import HazardLevel
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.shaking import IntensitySettings
from microzone.response.surface import PeakMotions
from microzone.zoning.relations import HIGHEST_CODE_DEGREE, chosen_relation, note_relation, shaking_intensity
from microzone.zoning.zones import whole_degrees

_REGIONAL = Field(
    "intensity_regional",
    "Regional intensity",
    "MSK-64",
    "On average soil: as given, or the scenario's, or else that of the reference column's shaking",
    "OrRd",
    INTENSITIES,
)
_INTENSITY = Field(
    "intensity",
    "Site intensity",
    "MSK-64",
    "The given regional intensity plus intensity_increment; with none given, intensity_shaking",
    "OrRd",
    INTENSITIES,
    main=True,
    lower_bound_unless="water_known",
)
_WITHIN_CODE = flag(
    "degree_in_code",
    "Degree within the code",
    "False where the whole degree is above 9, for which SP 14 gives no acceleration",
    Doubt("above degree 9, where SP 14 ends", status="Beyond the code"),
)
_SHAKING = Field(
    "intensity_shaking",
    "Intensity of the shaking",
    "MSK-64",
    "What the computed surface motion implies, by the relation under [intensity]",
    "OrRd",
    INTENSITIES,
    main=True,
)
_WITHIN_RELATION = flag(
    "within_relation",
    "Shaking within the relation",
    "False where intensity_shaking is above the range of its relation",
    Doubt("shaking beyond the range of the relation", status="Extrapolated"),
)
_DIFFERENCE = Field(
    "intensity_difference",
    "Intensity of the shaking less site intensity",
    "MSK-64",
    "Given with a regional intensity. Above 0, the shaking is stronger than the increments say",
    "RdBu_r",
    (-3, -2, -1, 0, 1, 2, 3),
    centre=0,
    main=True,
)
FIELDS = (_REGIONAL, _INTENSITY, _WITHIN_CODE, _SHAKING, _WITHIN_RELATION, _DIFFERENCE)


def products(setup: Setup) -> Iterator[Product]:
    """An increment is added only to an intensity that the user gives.

    One that came from an acceleration would count the soil twice, and grow where soft soil shakes least.
    """
    level = setup.analysis.level
    if level is None:
        return
    settings = setup.project.intensity
    note_relation(settings, setup.notes)
    regional = level.regional
    if regional.has_intensity or regional.scenario_intensity:
        yield Product((_REGIONAL,), needs=("level", "xy"), compute=_regional)
    else:
        yield Product((_REGIONAL,), needs=("reference_motion",), compute=partial(_of_reference, settings))

    terms = ("intensity_regional", "intensity_increment") if regional.has_intensity else (_SHAKING.name,)
    yield Product(
        (_INTENSITY, _WITHIN_CODE),
        needs=terms,
        compute=partial(_sum_of_terms, setup.project.zones.round_up_from),
        doubts=(_WITHIN_CODE.name,),
    )
    yield Product(
        (_SHAKING, _WITHIN_RELATION),
        needs=("pga", "pgv"),
        compute=partial(_of_shaking, settings),
        doubts=(_WITHIN_RELATION.name,),
    )
    if regional.has_intensity:
        yield Product((_DIFFERENCE,), needs=("intensity", "intensity_shaking"), compute=_difference)


def _regional(level: HazardLevel, xy: Floats) -> Values:
    return {"intensity_regional": level.regional.intensity(xy)}


def _of_reference(settings: IntensitySettings, reference_motion: PeakMotions) -> Values:
    return {"intensity_regional": shaking_intensity(reference_motion.pga, reference_motion.pgv, settings)}


def _sum_of_terms(round_up_from: float, **terms: Floats) -> Values:
    first, *others = terms.values()
    intensity = sum(others, start=first)
    is_above_code = whole_degrees(intensity, round_up_from) > HIGHEST_CODE_DEGREE
    return {"intensity": intensity, "degree_in_code": ~is_above_code}


def _of_shaking(settings: IntensitySettings, pga: Floats, pgv: Floats) -> Values:
    intensity = shaking_intensity(pga, pgv, settings)
    is_above_range = intensity > chosen_relation(settings).highest
    return {"intensity_shaking": intensity, "within_relation": ~is_above_range}


def _difference(intensity: Floats, intensity_shaking: Floats) -> Values:
    return {"intensity_difference": intensity_shaking - intensity}
