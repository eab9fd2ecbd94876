"""Attributes of the `sites` layer and of its table of checks."""

from microzone.field import Doubt, Field, flag
from microzone.fields.checks import check_fields
from microzone.foundations.suite import RESONANCE_ADVICE, SCREEN_RESULTS

CHECKS = (
    "resistance",
    "edge_pressure",
    "corner_pressure",
    "weak_layer",
    "settlement",
    "tilt",
    "collapse",
    "swelling",
    "shrinkage",
    "suffusion",
    "organic_soil",
    "bearing",
    "undrained_bearing",
    "sliding",
    "seismic_bearing",
    "seismic_sliding",
    "width",
    "frost",
    "footing_step",
    "groundwater",
    "liquefaction",
    "resonance",
    "lift_off",
    "consolidation",
    "special_ground",
    "soft_layer",
    "overturning",
    "uplift",
    "seismic_undrained",
    "seismic_soft_layer",
    "soil_data",
    "unit_weight",
    "differential_settlement",
    "nearby_logs",
    "required_studies",
)


def _number(name: str, title: str, unit: str, description: str) -> Field:
    return Field(name, title, unit, description, layer="sites")


def _text(name: str, title: str, description: str, classes: tuple[str, ...] = ()) -> Field:
    return Field(name, title, "", description, kind="text", classes=classes, layer="sites")


def _flag(name: str, title: str, description: str) -> Field:
    return Field(name, title, "", description, kind="flag", layer="sites")


CATALOGUE = (
    Field("site", "Site", "", "The name of the site", kind="text"),
    _text("building", "Building", "The building that the footing belongs to"),
    _number("width", "Width", "m", "Of the footing, or its diameter"),
    _number("length", "Length", "m", "Of the footing; empty for a strip or a circle"),
    _number("depth", "Founding depth", "m", "Of the base of the footing"),
    _number("load", "Load", "kN", "Without the footing's own weight; for one metre of a strip"),
    _flag("width_found", "Width found by trial", "True where no width was given"),
    _number("resistance", "Design resistance", "kPa", "R of SP 22 under the footing"),
    _number("settlement", "Settlement", "m", "Of the footing under its load"),
    _number("building_period", "Building period", "s", "As given, or estimated from storeys or height"),
    _flag("screening", "Seismic screening", "True where the seismic loads are estimated, not given"),
    _text(
        "screen_result",
        "Result of the seismic screen",
        "A screen can raise a doubt, but passes no site",
        SCREEN_RESULTS,
    ),
    _text(
        "resonance_advice",
        "Advice on resonance",
        "By a rule of no code; it does not count towards the verdict",
        RESONANCE_ADVICE,
    ),
    _text("adverse_logs", "Adverse logs nearby", "The boreholes nearby on which the footing does not pass"),
    _number(
        "design_intensity",
        "Intensity for the checks",
        "MSK-64",
        "The worse of the intensity and the computed shaking",
    ),
    _number(
        "design_pga",
        "Acceleration for the checks",
        "g",
        "The worse of the intensity and the computed shaking",
    ),
    Field(
        "advisory",
        "Advice only",
        "",
        "True for a row that does not count towards the site's verdict",
        kind="flag",
        layer="checks",
    ),
    _flag("shallow_water", "Shallow groundwater", "True where water stands within 3 m of the surface"),
    _flag("organic_soil", "Organic soil", "True where it lies within 1.5 compressible depths"),
    flag(
        "shaking_valid",
        "Checked on valid shaking",
        "False for a check that goes by a doubtful response or intensity, and for a site with such a check",
        Doubt("checked on doubtful shaking"),
    ),
    *check_fields("sites", "checks", CHECKS),
)
