"""Attributes of the suggested boreholes and of the cross-validation."""

from microzone.field import Field


def _attribute(layer: str, name: str, title: str, description: str, unit: str = "") -> Field:
    return Field(name, title, unit, description, layer=layer)


CATALOGUE = (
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
