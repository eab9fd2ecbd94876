"""The tables of layers and of units, which show where each property came from."""

from microzone.field import Field
from microzone.soils.names import SOILS
from microzone.soils.provenance import METHODS, SOURCES, WITH_METHOD

# The title and the unit of each property.
_PROPERTIES = {
    "vs": ("Shear-wave velocity", "m/s"),
    "density": ("Density", "kg/m³"),
    "damping": ("Damping ratio", ""),
    "water_depth": ("Depth of the water table", "m"),
    "plasticity_index": ("Plasticity index", "%"),
    "liquidity_index": ("Liquidity index", ""),
    "water_content": ("Water content", "%"),
    "void_ratio": ("Void ratio", ""),
    "saturation": ("Degree of saturation", ""),
    "fines": ("Fines content", "%"),
    "grain_size": ("Median grain size D50", "mm"),
    "sand_grade": ("Sand grade, from 1 gravelly to 5 silty", ""),
    "organic_content": ("Organic content", "%"),
    "spt_n": ("SPT blow count N60", ""),
    "cone_resistance": ("Cone resistance", "MPa"),
    "sleeve_friction": ("Sleeve friction", "kPa"),
    "behaviour_index": ("Soil behaviour index", ""),
    "phi": ("Friction angle for deformation", "°"),
    "cohesion": ("Cohesion for deformation", "kPa"),
    "phi_1": ("Friction angle for capacity", "°"),
    "cohesion_1": ("Cohesion for capacity", "kPa"),
    "undrained_strength": ("Undrained strength", "kPa"),
    "rock_strength": ("Uniaxial strength", "kPa"),
    "modulus": ("Deformation modulus", "MPa"),
    "reloading_modulus": ("Reloading modulus", "MPa"),
    "subgrade_modulus": ("Subgrade modulus", "MN/m³"),
    "ocr": ("Overconsolidation ratio", ""),
    "consolidation_coefficient": ("Coefficient of consolidation", "m²/year"),
    "collapse_strain": ("Relative collapse", ""),
    "collapse_pressure": ("Initial collapse pressure", "kPa"),
    "swelling_strain": ("Relative swelling", ""),
    "swelling_pressure": ("Swelling pressure", "kPa"),
    "shrinkage_strain": ("Relative shrinkage", ""),
    "suffusion_strain": ("Relative suffusion compression", ""),
}
PROPERTIES = tuple(_PROPERTIES)


def _of_layer(name: str, title: str, unit: str, description: str) -> Field:
    return Field(name, title, unit, description, layer="layers")


def _word(
    name: str, title: str, description: str, classes: tuple[str, ...], layer: str | None = "layers"
) -> Field:
    return Field(name, title, "", description, kind="text", classes=classes, layer=layer)


def _source(name: str) -> Field:
    return _word(f"{name}_source", "Source", "Where the value in the column before came from.", SOURCES)


def _of_unit(name: str, title: str, description: str) -> Field:
    return Field(name, title, "", description, layer="unit_values")


CATALOGUE = (
    _word("vs_source", "Source of Vs", "The source of Vs over most of the log's soil.", SOURCES, None),
    Field("vs_measured", "Share with measured Vs", "", "The share of the log's depth whose Vs was measured."),
    _of_layer("top", "Top", "m", "The depth of the layer's top."),
    _of_layer("bottom", "Bottom", "m", "The depth of its base; empty for the half-space."),
    _word("unit", "Unit", "The layer's unit, as the log names it.", ()),
    _word("description", "Description", "The soil, as the log names it.", ()),
    _word("soil", "Soil", "The kind of soil that the analyses take it for.", SOILS),
    _source("soil"),
    _word("described_as", "Described as", "What else the log's words say: organic, fill and so on.", ()),
    *(
        field
        for name, (title, unit) in _PROPERTIES.items()
        for field in (_of_layer(name, title, unit, "The value that the analyses use."), _source(name))
    ),
    *(
        _word(f"{name}_method", "Method", "The test or rule that gave the value.", METHODS)
        for name in WITH_METHOD
    ),
    _of_layer("vs_scatter", "Scatter of Vs", "", "The standard deviation of ln Vs; 0 where it was measured."),
    _word("unit", "Unit", "The unit that was tested.", (), "unit_values"),
    _word(
        "property",
        "Property",
        "The property's column in the layer table, whose units it has.",
        (),
        "unit_values",
    ),
    _of_unit("tests", "Tests", "The number of results."),
    _of_unit("normative", "Normative value", "Their mean; for the friction angle, by its tangent."),
    _of_unit("variation", "Coefficient of variation", "Their standard deviation over their mean."),
    _of_unit("design_085", "Design value at 0.85", "For deformation. Empty if there are too few tests."),
    _of_unit("design_095", "Design value at 0.95", "For bearing capacity. Empty if there are too few tests."),
)
