"""What the methods that use soil curves assume of the layers."""

from collections.abc import Mapping

import numpy as np

from microzone.columns import Columns
from microzone.notes import Notes
from microzone.response.curves import (
    GRAVEL_GRAIN_SIZE,
    GRAVEL_UNIFORMITY,
    TYPICAL_PLASTICITY,
    CurveFamily,
    SoilCurves,
    table_of_layers,
)
from microzone.response.strength import DEFAULT_FRICTION, shear_strength
from microzone.soils.names import is_soil


def note_curves(soil: Columns, curves: Mapping[str, SoilCurves], k0: float, notes: Notes) -> None:
    """Say which curves the layers follow, and what those curves had to be given."""
    choice = table_of_layers(soil, curves)
    standard = choice < 0
    gravel = standard & is_soil(soil.soil, "gravel")
    rock = standard & is_soil(soil.soil, "rock")
    darendeli = standard & ~gravel & ~rock
    if darendeli.any():
        notes.assume(
            "In strong shaking {count} layers follow Darendeli's (2001) curves, damping included, "
            "with K₀ {k0:g}, and OCR 1 unless it is given.",
            count=int(darendeli.sum()),
            k0=k0,
        )
    by_plasticity = [
        place
        for place, one in enumerate(curves.values())
        if isinstance(one, CurveFamily) and one.by == "plasticity index"
    ]
    no_plasticity = (darendeli | np.isin(choice, by_plasticity)) & np.isnan(
        soil.layer_property("plasticity_index")
    )
    if no_plasticity.any():
        notes.assume(
            "{count} layers give no plasticity index for their curves. It is taken as {clay:g} for clay, "
            "{loam:g} for loam, {sandy_loam:g} for sandy loam and 0 for other soil.",
            count=int(no_plasticity.sum()),
            clay=TYPICAL_PLASTICITY["clay"],
            loam=TYPICAL_PLASTICITY["loam"],
            sandy_loam=TYPICAL_PLASTICITY["sandy loam"],
        )
    if darendeli.any() and not soil.ends_on_bedrock.all():
        notes.assume(
            "Soil that is filled in below the logs takes the curves of the stress at its own depth. "
            "If it has no name, it is taken as non-plastic."
        )
    if gravel.any():
        notes.assume(
            "Gravel follows Menq's (2003) curves, with uniformity {uniformity:g} and grains of {grain:g} mm.",
            uniformity=GRAVEL_UNIFORMITY,
            grain=GRAVEL_GRAIN_SIZE,
        )
    if rock.any():
        notes.assume("Rock layers within the soil stay linear.")
    if (darendeli & is_soil(soil.soil, "peat")).any():
        notes.warn("The standard curves were not made for peat. Give its own under [response].")
    no_water = np.isnan(soil.water_depth) & (soil.counts > 0)
    if no_water.any():
        notes.assume(
            "For the curves, {count} logs with no water depth are taken as dry.",
            count=int(no_water.sum()),
        )


def note_strength(soil: Columns, notes: Notes) -> None:
    """Say where the strength is stated, and what is taken where it is not."""
    is_stated = shear_strength(soil).is_stated
    if is_stated.any():
        notes.assume(
            "In {count} layers the stated strength caps the stress: undrained_strength, or else phi and "
            "cohesion.",
            count=int(is_stated.sum()),
        )
    if not (is_stated | is_soil(soil.soil, "rock")).all():
        notes.assume(
            "Past 0.1% strain, the curves of soil with no stated strength bend up towards that of friction "
            "at {angle:g}° (Yee et al. 2013). Give undrained_strength, or phi and cohesion.",
            angle=DEFAULT_FRICTION,
        )
