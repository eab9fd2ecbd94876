"""Attributes of the layers that `microzone compare` writes."""

from enum import StrEnum

from microzone.field import Field


class Change(StrEnum):
    """What changed at a place. Where several hold, the first is given."""

    NEWLY_ZONED = "newly zoned"
    NO_LONGER_ZONED = "no longer zoned"
    DEGREE_RAISED = "degree raised"
    DEGREE_LOWERED = "degree lowered"
    OTHER_CLASS = "other class"
    OTHER_SPECTRUM = "other design spectrum"
    OTHER_NAME = "other zone, same values"


CHANGE = Field(
    "change",
    "Change",
    "",
    "The weightiest change between the two editions",
    kind="text",
    classes=tuple(map(str, Change)),
    layer="changes",
)
CATALOGUE = (CHANGE,)
