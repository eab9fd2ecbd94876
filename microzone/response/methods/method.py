"""What every method of site response offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import Doubt, Field, flag
from microzone.notes import Notes
from microzone.project.shaking import ResponseSettings
from microzone.response.curves import SoilCurves
from microzone.response.depth import ColumnMotion, linear_motion
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse

# The response of some columns to a motion, given the scale of that motion at each of them.
Solver = Callable[[Motion, Floats], SiteResponse]

# Above this rock acceleration, in g, soil is no longer near-linear.
WEAK_SHAKING = 0.1
STRAIN_IN_RANGE = flag(
    "strain_in_range",
    "Strain within the method",
    "False where peak strain exceeds the limit of the method: 1%, or 5% if it is nonlinear",
    Doubt("strain beyond the method"),
)


@dataclass(frozen=True)
class ResponseMethod(ABC):
    """A way to find how columns shake, with the project's settings and the user's soil curves.

    Attributes
    ----------
    is_linear
        True if the response is in proportion to the motion. Such a method uses no soil curves, gives no
        strains, and is quick enough for ranges to be drawn by default. Any other must give strains.
    needs_records
        True if the method cannot take a random vibration.
    limits
        The flags that are false where the method does not hold. Each has a `doubt`, which passes to every
        value that is computed from the response.
    """

    settings: ResponseSettings
    curves: Mapping[str, SoilCurves]

    is_linear: ClassVar[bool]
    needs_records: ClassVar[bool] = False
    limits: ClassVar[tuple[Field, ...]] = ()

    @abstractmethod
    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The response of each column to the motion of a rock outcrop, times the column's `scale`."""

    @abstractmethod
    def note_assumptions(self, soil: Columns, rock_pga: float, notes: Notes) -> None:
        """Record what the method takes for granted of the logs, under the usual rock acceleration in g."""

    def solver(self, columns: Columns, motions: Sequence[Motion], periods: Floats) -> Solver:
        """`solve` for these columns and any of these motions, so that a method can share work among them."""
        return lambda motion, scale: self.solve(columns, motion, periods, scale)

    def trace(self, column: Columns, response: SiteResponse, motion: Motion, scale: float) -> ColumnMotion:
        """How one column moves at each depth, given its `response` to the motion times `scale`."""
        return linear_motion(response.layers, motion, scale)

    def check_limits(self, response: SiteResponse) -> dict[str, Flags]:
        """Each flag of `limits` by its name, for the response to one motion."""
        return {}

    def limit_flags(self, response: SiteResponse) -> dict[str, Flags]:
        """Each flag of `limits`. A mean is within a limit only if the response to every motion is."""
        by_motion = [self.check_limits(one) for one in response.each or (response,)]
        return {
            limit.name: np.logical_and.reduce([flags[limit.name] for flags in by_motion])
            for limit in self.limits
        }

    def holds(self, response: SiteResponse) -> Flags:
        """Where the response is within all the limits of the method."""
        holds = np.ones(len(response.layers), bool)
        for within_limit in self.limit_flags(response).values():
            holds &= within_limit
        return holds

    def note_limits(self, share_beyond: Mapping[str, float], notes: Notes) -> None:  # noqa: B027
        """Warn of the share of the map in which each flag of `limits` is false."""
