"""Intensity from a peak of the computed shaking, by published relations.

Each is I = a + b·lg Y, with Y in cm/s for velocity and in cm/s² for acceleration. Where a relation has two
lines, the greater holds. The degrees of its own scale are taken as those of MSK-64.
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.notes import Notes
from microzone.project.shaking import IntensitySettings
from microzone.soils.constants import GRAVITY

Line = tuple[float, float]

# SP 14.13330.2018 gives accelerations for these degrees and those between them.
LOWEST_CODE_DEGREE = 7
HIGHEST_CODE_DEGREE = 9
_CENTIMETRES_A_METRE = 100
_ENDS_OF_SCALE = (1, 12)


class Relation(NamedTuple):
    """One source's lines for each peak, as (a, b), and the intensity up to which it holds."""

    source: str
    scale: str
    highest: float
    lines: dict[str, tuple[Line, ...]]


# The first two, with their limits, are as ShakeMap has them. The line of GOST for velocity is unconfirmed.
RELATIONS = {
    "faenza-michelini": Relation(
        "Faenza & Michelini (2010)", "MCS", 10, {"pgv": ((5.11, 2.35),), "pga": ((1.68, 2.58),)}
    ),
    "worden": Relation(
        "Worden et al. (2012)",
        "MMI",
        10,
        {"pgv": ((3.78, 1.47), (2.89, 3.16)), "pga": ((1.78, 1.55), (-1.60, 3.70))},
    ),
    "gost-r-57546": Relation(
        "GOST R 57546-2017", "ShSI-17", 9.5, {"pgv": ((4.74, 2.13),), "pga": ((1.89, 2.5),)}
    ),
}


def chosen_relation(settings: IntensitySettings) -> Relation:
    """The relation that the settings name, with the user's own line if there is one."""
    relation = RELATIONS[settings.relation]
    if settings.relation_line is None:
        return relation
    intercept, slope = settings.relation_line
    source = f"I = {intercept:g} + {slope:g}·lg Y"
    return Relation(source, "MSK-64", relation.highest, {settings.peak: (settings.relation_line,)})


def shaking_intensity(pga: Floats, pgv: Floats, settings: IntensitySettings) -> Floats:
    """The intensity that peaks in g and in m/s imply.

    >>> shaking_intensity(np.array([0.1]), np.array([0.1]), IntensitySettings()).round(2).tolist()
    [7.46]
    """
    in_metres = pgv if settings.peak == "pgv" else pga * GRAVITY
    logarithm = np.log10(_CENTIMETRES_A_METRE * in_metres)
    lines = chosen_relation(settings).lines[settings.peak]
    intensity = np.max([intercept + slope * logarithm for intercept, slope in lines], axis=0)
    return np.clip(intensity, *_ENDS_OF_SCALE)


def note_relation(settings: IntensitySettings, notes: Notes) -> None:
    """Name the relation, and say if it is unconfirmed."""
    relation = chosen_relation(settings)
    notes.assume(
        "intensity_shaking follows from {peak} at the surface by {source}, up to {highest:g}. Degrees of "
        "{scale} are taken as those of MSK-64. Such relations scatter by over half a degree.",
        peak=settings.peak,
        source=relation.source,
        highest=relation.highest,
        scale=relation.scale,
    )
    if relation is RELATIONS["gost-r-57546"]:
        notes.unconfirmed(
            "The relation of GOST R 57546-2017 was not checked against the printed standard. Set "
            "relation_line under [intensity] to correct it."
        )
