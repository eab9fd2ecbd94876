"""The site classes of the codes that a project selects, and Khachiyan's acceleration factor."""

from collections.abc import Iterator
from functools import partial

from microzone.arrays import Floats, Integers
from microzone.columns import Columns
from microzone.field import Field
from microzone.hazard.level import HazardLevel
from microzone.products.ground import DEEP_GROUND_DOUBTS
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.project.codes import Code
from microzone.zoning.class_fields import CLASS_FIELDS
from microzone.zoning.classes import SiteMeasures, acceleration_factor, classify

_K0 = Field(
    "k0",
    "Acceleration factor k0",
    "",
    "Khachiyan's, for the category and the regional acceleration",
    "YlOrRd",
    (0.5, 0.75, 0.9, 1.05, 1.15, 1.3, 1.5),
)
FIELDS = (*CLASS_FIELDS.values(), _K0)

# The flags that each measure of a column rests on. The codes ask of `soil_depth` only whether a few metres
# of soil are there, and of `cover` whether rock lies within the top 30 m, so neither needs bedrock.
_TOP_GROUND_DOUBTS = ("vs30_logged",)
_FLAGS_OF_MEASURE = {
    "vs30": _TOP_GROUND_DOUBTS,
    "rigidity": _TOP_GROUND_DOUBTS,
    "cover": _TOP_GROUND_DOUBTS,
    "cover_vs": _TOP_GROUND_DOUBTS,
    "substrate_depth": _TOP_GROUND_DOUBTS,
    "equivalent_vs": _TOP_GROUND_DOUBTS,
    "soil_depth": _TOP_GROUND_DOUBTS,
    "column_vs": DEEP_GROUND_DOUBTS,
    "column_period": DEEP_GROUND_DOUBTS,
}


def products(setup: Setup) -> Iterator[Product]:
    """A class has the doubts of the measures that its code classifies by, the user's changes included."""
    for name, code in setup.codes.items():
        field = CLASS_FIELDS[name]
        measures = [*code.limits, *(measure for rule in code.rules for measure in rule.when)]
        flags = [flag for measure in measures for flag in _FLAGS_OF_MEASURE.get(measure, ())]
        if any(rule.thicker_than is not None for rule in code.rules):
            flags += _TOP_GROUND_DOUBTS
        needs = ["columns"]
        if "liquefaction" in measures and "liquefaction_index" in setup.analysis.column_fields:
            needs.append("liquefaction_index")
        yield Product((field,), tuple(needs), partial(_site_class, code, field), doubts=tuple(flags))
        if code.k0:
            yield Product((_K0,), needs=(field.name, "level", "xy"), compute=partial(_k0, code, field))


def _site_class(
    code: Code, field: Field, columns: Columns, liquefaction_index: Floats | None = None
) -> Values:
    return {field.name: classify(code, field.classes, SiteMeasures(columns, liquefaction_index))}


def _k0(code: Code, field: Field, level: HazardLevel, xy: Floats, **site_class: Integers) -> Values:
    soil_acceleration = level.regional.soil_acceleration(xy)
    return {"k0": acceleration_factor(code, field.classes, site_class[field.name], soil_acceleration)}
