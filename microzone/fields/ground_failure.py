"""Attributes of the required studies and of the faults."""

from microzone.field import Field

# The hazards that the maps find, as the results store them, each with its title.
HAZARDS = {
    "liquefaction": "Liquefaction",
    "slope": "Unstable slope",
    "collapse": "Collapsible ground",
    "organic": "Organic soil or fill",
    "fault": "Fault rupture",
}


def _text(layer: str, name: str, title: str, description: str) -> Field:
    return Field(name, title, "", description, kind="text", layer=layer)


_LISTED = "The hazards whose polygons it reaches into, divided by commas"
CATALOGUE = (
    _text(
        "required_studies", "hazard", "Hazard", "liquefaction, slope, collapse, organic, fault, or your own"
    ),
    _text("required_studies", "reason", "Reason", "Why a study is required"),
    _text("required_studies", "source", "Source", "The file that the polygon comes from, or microzone"),
    Field("area", "Area", "km²", "Within the study area", layer="required_studies"),
    _text("faults", "name", "Name", "As the file gives it"),
    _text("faults", "source", "Source", "The file that the line comes from"),
    Field(
        "magnitude", "Magnitude", "", "The line's own, or the greatest of the hazard levels", layer="faults"
    ),
    Field("setback", "Setback", "m", "The zone of study to each side", layer="faults"),
    Field("offset", "Surface offset", "m", "The largest, by Khachiyan's relation", layer="faults"),
    _text("parcels", "required_studies", "Required studies", _LISTED),
    _text("sites", "required_studies", "Required studies", _LISTED),
    Field(
        "verdict_present",
        "Verdict before the rise",
        "",
        "With the present water table, if [groundwater] gives a rise",
        kind="text",
        classes=("pass", "incomplete", "fail"),
        layer="sites",
    ),
)
