"""The colours and the names of the required studies, which the sheets, QGIS and the report share."""

from itertools import cycle
from typing import NamedTuple

import pandas as pd

from microzone.fields.ground_failure import HAZARDS
from microzone.language import translate

HAZARD_COLOURS = {
    "liquefaction": "#0072b2",
    "slope": "#666600",
    "collapse": "#8c2bb5",
    "organic": "#007a52",
    "fault": "#8b0000",
}
_OWN_COLOURS = ("#e4007c", "#00a3b4", "#5d3a00", "#595959")


class StudyKey(NamedTuple):
    """One hazard as it is stored, its title in the present language, and its colour."""

    hazard: str
    title: str
    colour: str


def study_keys(studies: pd.DataFrame) -> list[StudyKey]:
    """The hazards of a layer of required studies. The user's own follow ours, and keep their own words."""
    present = list(studies["hazard"].unique())
    keys = [StudyKey(name, hazard_title(name), HAZARD_COLOURS[name]) for name in HAZARDS if name in present]
    own = [name for name in present if name not in HAZARDS]
    return keys + [StudyKey(name, name, colour) for name, colour in zip(own, cycle(_OWN_COLOURS))]


def hazard_title(hazard: str) -> str:
    """The title of a hazard in the present language."""
    return translate(HAZARDS[hazard]) if hazard in HAZARDS else hazard
