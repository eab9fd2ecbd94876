"""Attributes of the zones and of their spectra."""

from microzone.field import ACCELERATIONS, Field, steps
from microzone.zoning.class_fields import CLASS_FIELDS

# These layers have the attributes of `zones`.
LIKE_ZONES = ("zone_levels", "computed_zones")


def code_column(class_name: str) -> str:
    """The column of `design_spectra` for the code whose site class has this name.

    >>> code_column("class_sp_14")
    'code_sp_14'
    """
    return class_name.replace("class_", "code_", 1)


def _number(name: str, title: str, description: str, unit: str = "", layer: str = "zones") -> Field:
    return Field(name, title, unit, description, layer=layer)


def _text(name: str, title: str, description: str, layer: str | None = "zones") -> Field:
    return Field(name, title, "", description, kind="text", layer=layer)


def _intensity(name: str, description: str, layer: str) -> Field:
    return Field(
        name,
        "Zone intensity",
        "MSK-64",
        description,
        "OrRd",
        steps(4, 12, 1),
        lower_bound_unless="water_known",
        layer=layer,
    )


def _increment(name: str, description: str, layer: str) -> Field:
    return Field(
        name,
        "Zone intensity increment",
        "MSK-64",
        description,
        "RdBu_r",
        steps(-2, 3, 1),
        centre=0,
        lower_bound_unless="water_known",
        layer=layer,
    )


def _shape(layer: str) -> tuple[Field, ...]:
    return (
        _number("plateau", "Plateau", "The level part of the design spectrum", "g", layer),
        _number("corner_b", "Start of the plateau", "The corner period TB", "s", layer),
        _number(
            "corner_c", "End of the plateau", "The corner period TC, from which it falls as 1/T", "s", layer
        ),
        _number(
            "corner_d", "Start of the tail", "The corner period TD, from which it falls as 1/T²", "s", layer
        ),
    )


def _computed_spectra(layer: str) -> tuple[Field, ...]:
    return (
        _number("period", "Period", "The period of the oscillator", "s", layer),
        _number("mean", "Mean spectrum", "5% damped, over a sample of the zone's cells", "g", layer),
        _number("minimum", "Lower envelope", "The least among those cells", "g", layer),
        _number("maximum", "Upper envelope", "The greatest among those cells", "g", layer),
        _number("rock", "Rock spectrum", "The mean on rock outcrop", "g", layer),
    )


_OF_GOVERNING_ZONE = "Of the parcel's governing zone"
CATALOGUE = (
    Field("zone", "Zone number", "", "From the highest intensity down, so it changes between editions"),
    _text("zone_id", "Zone", "The zone's name, which lasts from one edition to the next", layer=None),
    _text("level", "Hazard level", "The name of the level", layer=None),
    _number("level_number", "Number of the level", "Its place in the project file, from 1"),
    _number("return_period", "Return period", "Of the hazard level", "years"),
    _intensity("intensity", "In whole degrees, or as adopted", "zones"),
    _increment("intensity_increment", "In whole degrees; given if the project has no earthquake", "zones"),
    _text("period_class", "Period class, s", "The range of the fundamental period, by its best estimate"),
    _text("amplification_class", "Amplification class", "The range of the peak amplification"),
    _number("area", "Area", "Of the zone", "km²"),
    _number("borehole_count", "Boreholes", "How many stand in the zone"),
    _number("agreement", "Agreement", "The share of the zone's cells that are in its classes themselves"),
    _number("share_above", "Share with a higher degree", "Of the zone's cells"),
    _number("design_pga", "Design acceleration", "The design spectrum at a period of 0", "g"),
    _number("computed_pga", "Computed acceleration", "The design percentile of pga in the zone", "g"),
    _number(
        "spectrum_scale", "Scale of the spectrum", "The factor that brings it to the design acceleration"
    ),
    *_shape("zones"),
    _number(
        "peak_excess",
        "Peak that is cut off",
        "The most that the computed spectrum is above the design one, as a fraction",
    ),
    _number(
        "excess_period",
        "Period of that peak",
        "Where the computed spectrum is most above the design one",
        "s",
    ),
    _text("remark", "Remark", "What to know of the zone, and why its values disagree if they do"),
    _text("reason", "Reason", "Why the engineer adopted the zone as it is"),
    _number("degree_computed", "Computed degree", "Of an adopted zone's median cell", "MSK-64"),
    _number("adopted_pga", "Adopted acceleration", "The engineer's own design acceleration", "g"),
    *_computed_spectra("zone_spectra"),
    *_computed_spectra("design_spectra"),
    _number("acceleration", "Design spectrum", "Smooth, elastic and 5% damped", "g", "design_spectra"),
    _number(
        "computed", "Computed spectrum", "The design percentile of the zone's cells", "g", "design_spectra"
    ),
    *_shape("design_spectra"),
    *(
        _number(
            code_column(field.name),
            field.title,
            "The code's spectrum for the zone's class",
            "g",
            "design_spectra",
        )
        for field in CLASS_FIELDS.values()
    ),
    _text("zone_id", "Zone", "The most severe of the zones that the parcel lies in", "parcels"),
    _text("zone_ids", "All zones", "Every zone that the parcel lies in, the governing one first", "parcels"),
    _intensity("zone_intensity", _OF_GOVERNING_ZONE, "parcels"),
    _increment("zone_increment", _OF_GOVERNING_ZONE, "parcels"),
    Field("zone_pga", "Design acceleration", "g", _OF_GOVERNING_ZONE, "OrRd", ACCELERATIONS, layer="parcels"),
)
