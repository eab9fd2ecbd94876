"""The columns that tables of the ground may hold, and the values that are possible in each.

The bounds are our own. They are wide, and catch only what cannot be true, such as a value in another unit.
"""

import re
from dataclasses import replace
from math import nan

from microzone.inputs.tables import units
from microzone.inputs.tables.synonyms import FALLBACKS, SYNONYMS
from microzone.inputs.tables.units import (
    DEGREES,
    DENSITY,
    FRACTION,
    KILOPASCALS,
    LENGTH,
    MEGAPASCALS,
    PER_CENT,
)
from microzone.inputs.tables.vocabulary import Quantity, SuspectUnit, Vocabulary
from microzone.notes import Notes

# An SPT refusal counts as at least this many blows.
REFUSAL_BLOWS = 50
# A drive that was cut short is taken for a refusal only after this many blows. This is our own rule.
FEWEST_BLOWS_OF_REFUSAL = 25
# The blows for the three increments of a drive, such as 4+5+6.
_INCREMENTS = re.compile(r"\d+ ?(?P<sign>[+/-]) ?(?P<second>\d+) ?(?P=sign) ?(?P<third>\d+)")
# The blows of a drive that was cut short, such as >50, 50+ or 50/10cm.
_MORE_THAN = re.compile(r"(?:>=?|≥) ?(?P<blows>\d+)")
_PART_OF_DRIVE = re.compile(r'(?P<blows>\d+) ?(?:\+|(?:/|for) ?[\d.,]+ ?(?:mm|cm|мм|см|in|")?)')
_REFUSAL_WORDS = ("r", "ref", "refusal", "отказ")
# The sampler sank under the weight of the hammer or of the rods.
_SELF_WEIGHT_WORDS = ("woh", "wor", "wh", "wr")
_HALF_SPACE = re.compile(r"∞|inf(inity)?|half.?space|полупространство")
_NON_PLASTIC = re.compile(r"n\.?p\.?|non.?plastic")


def _read_blow_count(text: str, notes: Notes) -> float | None:
    """Read an SPT blow count that is written by increments, as a sinking rod, or as a refusal.

    >>> [_read_blow_count(text, Notes()) for text in ("n = 12", "4+5+6", "woh", "50/10cm", "1/450mm")]
    [12.0, 11.0, 0, 50.0, None]
    """
    # "N =" before the count, and a remark in brackets after it, add nothing.
    text = re.sub(r"^n ?= ?| ?\(.*\)$", "", text)
    if text.isdecimal():
        return float(text)
    increments = _INCREMENTS.fullmatch(text)
    if increments:
        # The first increment only seats the sampler.
        return float(increments["second"]) + float(increments["third"])
    if text in _SELF_WEIGHT_WORDS:
        return 0
    cut_short = _MORE_THAN.fullmatch(text) or _PART_OF_DRIVE.fullmatch(text)
    blows = float(cut_short["blows"]) if cut_short else 0
    # One blow for 450 mm is written the same way, and is the opposite of a refusal.
    if blows < FEWEST_BLOWS_OF_REFUSAL and text not in _REFUSAL_WORDS:
        return None
    notes.assume("An SPT refusal counts as the blows that were struck, and at least 50: a lower bound.")
    return max(blows, REFUSAL_BLOWS)


def _half_space_has_none(text: str, _: Notes) -> float | None:
    """Read a word for the half-space, which has no bottom and no thickness."""
    return nan if _HALF_SPACE.fullmatch(text) else None


def _non_plastic_has_none(text: str, _: Notes) -> float | None:
    """Read "NP" as an Atterberg limit, which a non-plastic soil does not have."""
    return nan if _NON_PLASTIC.fullmatch(text) else None


def _non_plastic_is_zero(text: str, _: Notes) -> float | None:
    """Read "NP" as a plasticity index."""
    return 0 if _NON_PLASTIC.fullmatch(text) else None


def _with_synonyms(quantities: dict[str, Quantity]) -> dict[str, Quantity]:
    return {name: replace(quantity, synonyms=SYNONYMS.get(name, ())) for name, quantity in quantities.items()}


_DEPTH = Quantity(0, 10_000, "Give a depth in metres below the surface, 0 or more", units=LENGTH)
_ELEVATION = Quantity(-10_000, 9000, "Give an elevation in metres", units=LENGTH)
_PER_CENT_OF_WHOLE = Quantity(0, 100, "Give it in per cent", units=PER_CENT)
# Water is weighed against the dry soil, so peat holds many hundreds of per cent.
_MOISTURE = replace(_PER_CENT_OF_WHOLE, high=3000, suspect_unit=SuspectUnit(1.01, "fraction"))
_ATTERBERG_LIMIT = replace(_MOISTURE, read_words=_non_plastic_has_none)
_RATIO = Quantity(0, 30, "Give it as a fraction", units=FRACTION)
_STRAIN = Quantity(0, 0.5, "Give it as a fraction (0.03, not 3)", units=FRACTION)
_FRICTION_ANGLE = Quantity(0, 60, "Give the friction angle in degrees", units=DEGREES)
_STRESS = Quantity(0, 100_000, "Give it in kPa", units=KILOPASCALS, suspect_unit=SuspectUnit(1, "MPa"))
_COHESION = replace(_STRESS, suspect_unit=SuspectUnit(0.3, "MPa"))
_MODULUS = Quantity(0.01, 200_000, "Give it in MPa, above 0", units=MEGAPASCALS)
# A coordinate is in its system's own unit, whatever that is.
_COORDINATE = Quantity(-1e9, 1e9, units={"m": 1, "м": 1, "ft": 1, "km": 1000, "км": 1000})
# Loggers write a large negative number for no reading; the reader of soundings leaves those out.
_NO_READING = -1e9

# These are carried along with each layer for the analyses that want them.
LAYER_PROPERTIES = {
    "plasticity_index": replace(
        _MOISTURE, high=500, suspect_unit=SuspectUnit(1, "fraction"), read_words=_non_plastic_is_zero
    ),
    "liquidity_index": replace(_RATIO, low=-5, high=10),
    "phi": _FRICTION_ANGLE,
    "cohesion": _COHESION,
    "void_ratio": _RATIO,
    "modulus": _MODULUS,
    "spt_n": Quantity(
        0, 300, "Give the blow count, or a refusal: >50", units=units.BLOWS, read_words=_read_blow_count
    ),
    "fines": replace(_PER_CENT_OF_WHOLE, suspect_unit=SuspectUnit(1, "fraction")),
    "grain_size": Quantity(1e-4, 500, "Give D50 in mm", units=units.scaled(units.LENGTH, 1000)),
    "cone_resistance": Quantity(_NO_READING, 200, "Give it in MPa, or state its unit", units=MEGAPASCALS),
    "sleeve_friction": Quantity(_NO_READING, 1e7, "Give it in kPa", units=KILOPASCALS),
    "behaviour_index": Quantity(0, 6, "Give Robertson's Ic"),
    "water_content": _MOISTURE,
    "saturation": replace(_RATIO, high=1.2, guessed_units=("%",)),
    "undrained_strength": _STRESS,
    "ocr": Quantity(0.1, 200, "Give the overconsolidation ratio"),
    "subgrade_modulus": Quantity(0.1, 3000, "Give it in MN/m³ (60, not 60000)", units=units.SUBGRADE),
    "phi_1": _FRICTION_ANGLE,
    "cohesion_1": _COHESION,
    "sand_grade": Quantity(1, 5, "Give 1 gravelly, 2 coarse, 3 medium, 4 fine or 5 silty"),
    "vs_scatter": Quantity(0, 2, "Give the standard deviation of ln Vs"),
    "reloading_modulus": _MODULUS,
    "collapse_strain": _STRAIN,
    "collapse_pressure": replace(_STRESS, high=2000),
    "swelling_strain": replace(_STRAIN, high=0.9),
    "swelling_pressure": replace(_STRESS, high=5000),
    "shrinkage_strain": _STRAIN,
    "suffusion_strain": _STRAIN,
    "organic_content": _PER_CENT_OF_WHOLE,
    "consolidation_coefficient": Quantity(1e-4, 1e7, "Give it in m²/year", units=units.CONSOLIDATION),
    "rock_strength": Quantity(200, 500_000, "Give it in kPa (30000, not 30)", units=KILOPASCALS),
}
# Properties are worked out from these.
TEST_RESULTS = {
    "liquid_limit": _ATTERBERG_LIMIT,
    "plastic_limit": _ATTERBERG_LIMIT,
    "particle_density": Quantity(1000, 5000, "Give it in kg/m³", units=DENSITY, guessed_units=("g/cm³",)),
    # These four are the parts by mass that are coarser than 2, 0.5, 0.25 and 0.1 mm.
    "coarser_2": _PER_CENT_OF_WHOLE,
    "coarser_05": _PER_CENT_OF_WHOLE,
    "coarser_025": _PER_CENT_OF_WHOLE,
    "coarser_01": _PER_CENT_OF_WHOLE,
    "hammer_energy": replace(_PER_CENT_OF_WHOLE, low=20),
    "oedometer_modulus": _MODULUS,
    "preconsolidation": _STRESS,
    "plate_pressure": replace(_STRESS, suspect_unit=SuspectUnit(3, "MPa")),
    "plate_settlement": Quantity(0, 1000, "Give it in mm", units=units.scaled(LENGTH, 1000)),
    "plate_area": Quantity(0.005, 2, "Give it in m²", units=units.AREA, guessed_units=("cm²",)),
    "plate_factor": Quantity(0.5, 1, "Give the depth factor Kp, from 0.5 to 1"),
    "travel_time": Quantity(
        _NO_READING,
        20_000,
        "Give it in ms",
        units=units.scaled(units.SECONDS, 1000),
        suspect_unit=SuspectUnit(1, "s"),
    ),
    "source_offset": Quantity(0, 100, "Give it in metres", units=LENGTH),
    "dynamic_blows": Quantity(0, 1000, "Give the blows for 10 cm", units=units.BLOWS),
    "dynamic_resistance": Quantity(0, 200, "Give it in MPa", units=MEGAPASCALS),
}
POSITIONS = _with_synonyms(
    {
        "x": _COORDINATE,
        "y": _COORDINATE,
        "lon": Quantity(-180, 360, "Give degrees, or name projected coordinates x and y", units=DEGREES),
        "lat": Quantity(-90, 90, "Give degrees, and check that lon and lat are not swapped", units=DEGREES),
    }
)
# These say where a layer or a test lies in its borehole.
DEPTHS = {
    "top": _DEPTH,
    "bottom": replace(_DEPTH, read_words=_half_space_has_none),
    "thickness": Quantity(
        1e-4,
        10_000,
        "Give metres, above 0, or leave it empty for the half-space",
        units=LENGTH,
        read_words=_half_space_has_none,
    ),
    "depth": replace(_DEPTH, read_words=_half_space_has_none),
    "top_elevation": _ELEVATION,
    "bottom_elevation": replace(_ELEVATION, read_words=_half_space_has_none),
}
_LEVELS = {
    "elevation": _ELEVATION,
    "water_depth": replace(_DEPTH, is_water_level=True),
    "water_elevation": replace(_ELEVATION, is_water_level=True),
}
# The linear response of a column needs these.
ELASTIC = {
    "vs": Quantity(5, 6000, "Give the shear-wave velocity in m/s, between 5 and 6000", units=units.VELOCITY),
    "density": Quantity(
        500,
        5000,
        "Give it in kg/m³ (1800, not 1.8), or leave it empty",
        units=DENSITY,
        guessed_units=("g/cm³", "kN/m³"),
    ),
    "damping": Quantity(
        0,
        0.49,
        "Give a fraction (0.05, not 5), or leave it empty",
        units=FRACTION,
        guessed_units=("%",),
        suspect_unit=SuspectUnit(0.001, "fraction"),
    ),
}
QUANTITIES = _with_synonyms(
    {**POSITIONS, **DEPTHS, **_LEVELS, **ELASTIC, "bedrock_depth": _DEPTH, **LAYER_PROPERTIES, **TEST_RESULTS}
)
# A borehole has one value of each of these, in whichever table it is given.
COLLAR_VALUES = (*_LEVELS, "source_offset")
# These are measured on the soil, at some depth or for a whole unit.
MEASURES = tuple(name for name in (*ELASTIC, *LAYER_PROPERTIES, *TEST_RESULTS) if name not in COLLAR_VALUES)
# Any of these beside a depth makes a table a sounding.
READINGS = ("cone_resistance", "sleeve_friction", "travel_time", "dynamic_blows", "dynamic_resistance")
# Every table of boreholes, soundings, samples or units is read with this.
GROUND = Vocabulary(
    QUANTITIES,
    ("borehole", "unit", "soil", "plate_type", "vs_source"),
    SYNONYMS,
    FALLBACKS,
    titles=("borehole", "vs_source", *POSITIONS, *COLLAR_VALUES),
)
