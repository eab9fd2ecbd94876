"""A hazard level as the results record it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from microzone.fields.words import rounded
from microzone.language import translate


@dataclass(frozen=True)
class StoredLevel:
    """One entry of `levels` in run.json.

    Attributes
    ----------
    name, return_period, magnitude
        The return period is in years, and None if the project gives none.
    folder
        Under `rasters` and `maps`. The first level has none.
    intensity, pga_rock
        The least and the greatest over the study. `intensity` is None unless the user gave a regional one.
    relation
        The source of the relation that gives `intensity_shaking`.
    flags
        Each field that depends on the level, with the flags that it rests on.
    """

    name: str
    folder: str
    return_period: float | None
    magnitude: float
    intensity: Sequence[float] | None
    pga_rock: Sequence[float] | None
    relation: str
    flags: Mapping[str, Sequence[str]]

    @property
    def title(self) -> str:
        """The name and the return period, in the present language."""
        if self.return_period is None:
            return translate("Level {name}, return period not given", name=self.name)
        return translate(
            "Level {name}, return period {years:.0f} years", name=self.name, years=self.return_period
        )

    @property
    def strength(self) -> str:
        """What the level's degrees rest on, in the present language."""
        if self.intensity:
            return translate("regional intensity {degrees}", degrees=range_text(self.intensity))
        return translate("{pga} g on rock", pga=range_text(self.pga_rock))


def range_text(ends: Sequence[float] | None) -> str:
    """A least and a greatest value, or one if they print alike.

    >>> range_text([8, 8]), range_text([0.1, 0.1523])
    ('8', '0.1–0.152')
    """
    return "–".join(dict.fromkeys(map(rounded, ends))) if ends else "–"
