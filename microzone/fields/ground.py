"""Attributes of the zones, of the suggested boreholes and of the cross-validation."""

from microzone.field import Field, steps


def _attribute(layer: str, name: str, title: str, description: str, unit: str = "") -> Field:
    return Field(name, title, unit, description, layer=layer)


CATALOGUE = (
    Field("zone", "Zone", "", "The zone's number, from the highest intensity down"),
    Field(
        "intensity",
        "Zone intensity",
        "MSK-64",
        "In whole degrees",
        "OrRd",
        steps(4, 12, 1),
        lower_bound_unless="water_known",
        layer="zones",
    ),
    Field(
        "intensity_increment",
        "Zone intensity increment",
        "MSK-64",
        "In whole degrees; given if the project has no regional intensity",
        "RdBu_r",
        steps(-2, 3, 1),
        centre=0,
        lower_bound_unless="water_known",
        layer="zones",
    ),
    Field(
        "period_class",
        "Period class, s",
        "",
        "The range of the fundamental period, by its best estimate",
        kind="text",
        layer="zones",
    ),
    _attribute("zones", "area", "Area", "Of the zone", "km²"),
    _attribute("zones", "borehole_count", "Boreholes", "How many stand in the zone"),
    _attribute(
        "zones", "agreement", "Agreement", "The share of the zone's cells that are in its classes themselves"
    ),
    _attribute("zone_spectra", "period", "Period", "The period of the oscillator", "s"),
    _attribute("zone_spectra", "mean", "Mean spectrum", "5% damped, over a sample of the zone's cells", "g"),
    _attribute("zone_spectra", "minimum", "Lower envelope", "The least among those cells", "g"),
    _attribute("zone_spectra", "maximum", "Upper envelope", "The greatest among those cells", "g"),
    _attribute("zone_spectra", "rock", "Rock spectrum", "The mean on rock outcrop", "g"),
    _attribute("next_boreholes", "rank", "Rank", "Drill in this order"),
    _attribute("next_boreholes", "depth", "Expected depth to bedrock", "No-data where it is not known", "m"),
    _attribute(
        "next_boreholes",
        "variance_left",
        "Variance left",
        "The share of the map's variance that is expected to remain after this borehole and those before it",
    ),
    Field("field", "Field", "", "The field that is compared", kind="text", layer="validation"),
    _attribute("validation", "vs10", "Vs10", "Travel-time mean shear-wave velocity of the top 10 m", "m/s"),
    _attribute("validation", "observed", "Observed", "From the borehole's own log"),
    _attribute("validation", "predicted", "Predicted", "By a model that was built without the borehole"),
)
