"""What is said of a field: its name, unit, meaning and look. Also the class limits that fields share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

PROVISIONAL = "Provisional"
LOWER_BOUND = "Lower bound"


@dataclass(frozen=True)
class Doubt:
    """What it means that a flag is false: the `reason`, and the `status` of the values that rest on it."""

    reason: str
    status: str = PROVISIONAL


@dataclass(frozen=True)
class Field:
    """One result or attribute.

    Attributes
    ----------
    colours, breaks, centre
        A Matplotlib colour map, the class limits that a legend may choose from, and the value from which
        the colours diverge, if any.
    kind, classes
        A field of kind "class" is computed and rastered as a place in `classes`, which run from best to
        worst. Tables give the name of the class.
    main
        A main field gets a map sheet, and statistics in the polygons, zones and parcels.
    doubt
        Set on a flag whose being false makes other values doubtful.
    lower_bound_unless
        The name of a flag. Where only that flag is false, the true value can be greater but not less.
    layer
        Set on an attribute that belongs to one layer alone.
    worst
        The unfavourable end of the field's range.
    missing
        What a legend calls no-data.
    """

    name: str
    title: str
    unit: str
    description: str
    colours: str = "viridis"
    breaks: tuple[float, ...] = ()
    centre: float | None = None
    kind: Literal["number", "flag", "class", "text"] = "number"
    classes: tuple[str, ...] = ()
    main: bool = False
    doubt: Doubt | None = None
    lower_bound_unless: str | None = None
    layer: str | None = None
    worst: Literal["max", "min"] = "max"
    missing: str = "No data"

    @property
    def label(self) -> str:
        """The title with the unit."""
        return f"{self.title}, {self.unit}" if self.unit else self.title


def flag(name: str, title: str, description: str, doubt: Doubt | None = None) -> Field:
    """A field that is true or false."""
    return Field(name, title, "", description, kind="flag", doubt=doubt)


def with_flags(names: Sequence[str], flags_of: Callable[[str], Iterable[str]]) -> list[str]:
    """The names of these fields, and after them those of the flags that they rest on."""
    flags = [flag_name for name in names for flag_name in flags_of(name)]
    return list(dict.fromkeys([*names, *flags]))


def steps(first: float, last: float, step: float) -> tuple[float, ...]:
    """Evenly spaced class limits, with both ends."""
    return tuple(np.arange(first, last + step / 2, step).round(6).tolist())


PERIODS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6)
RATIOS = (0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 10, 15)
VELOCITIES = (100, 120, 140, 160, 180, 200, 220, 250, 280, 320, 360, 450, 550, 760, 1000, 1500)
DEPTHS = (2, 5, 10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 1000)
WATER_DEPTHS = (1, 2, 3, 4, 6, 8, 10, 15)
# What a legend of ground failure calls no-data, which must not be read as "safe".
NOT_ASSESSED = "Not assessed"
ACCELERATIONS = (0.02, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2)
INTENSITIES = steps(3, 12, 0.25)
INCREMENTS = steps(-2, 3, 0.25)
