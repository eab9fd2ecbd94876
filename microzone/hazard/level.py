"""One earthquake, and the response of columns to it."""

from collections.abc import Iterable
from dataclasses import dataclass

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.hazard.regional import NumberOrMap, RegionalHazard, value_at
from microzone.hazard.scenario import equivalent_distance
from microzone.response.methods.method import ResponseMethod, Solver
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse, mean_motion, mean_response
from microzone.response.surface import PeakMotions, outcrop_motion


@dataclass(frozen=True)
class InputMotion:
    """A motion of rock outcrop. It is used as it stands where the rock acceleration is `unscaled_pga`."""

    name: str
    motion: Motion
    unscaled_pga: float

    def scale(self, rock_pga: Floats) -> Floats:
        """The factor on the motion at these rock accelerations, in g."""
        return rock_pga / self.unscaled_pga


@dataclass(frozen=True)
class HazardLevel:
    """One earthquake: its strength at each position, its magnitude, and the motions that stand for it.

    `return_period` is in years. `folder` holds the level's rasters and maps; the first level has none.
    `is_synthetic` says that the motions are records that were made here. `given_distance` is that from
    the epicentre in km, if the project has one.
    """

    regional: RegionalHazard
    magnitude: float
    motions: tuple[InputMotion, ...]
    name: str = "1"
    return_period: float | None = None
    folder: str = ""
    is_synthetic: bool = False
    given_distance: NumberOrMap | None = None

    def distance(self, xy: Floats) -> Floats:
        """The distance from the source in km: as given, or that at which the magnitude gives the shaking."""
        if self.given_distance is None:
            return equivalent_distance(self.magnitude, self.regional.pga(xy))
        return value_at(self.given_distance, xy)

    def rock_motion(self, xy: Floats, periods: Floats) -> PeakMotions:
        """The peaks and the spectrum of a rock outcrop at each position, in the mean over the motions."""
        rock_pga = self.regional.pga(xy)
        scaled = [outcrop_motion(given.motion, periods, given.scale(rock_pga)) for given in self.motions]
        return mean_motion(scaled)

    def respond(self, method: ResponseMethod, columns: Columns, xy: Floats, periods: Floats) -> SiteResponse:
        """The response of the columns that stand at `xy`, in the mean over the motions."""
        return self.respond_by(method.solver(columns, motions_of([self]), periods), xy)

    def respond_by(self, solver: Solver, xy: Floats) -> SiteResponse:
        """`respond`, by a solver that other levels may share."""
        rock_pga = self.regional.pga(xy)
        return mean_response([solver(given.motion, given.scale(rock_pga)) for given in self.motions])

    def respond_to_each(
        self, method: ResponseMethod, columns: Columns, rock_pga: Floats, periods: Floats
    ) -> list[SiteResponse]:
        """The response to each motion, scaled to each column's own rock acceleration in g."""
        return [method.solve(columns, given.motion, periods, given.scale(rock_pga)) for given in self.motions]


def motions_of(levels: Iterable[HazardLevel]) -> tuple[Motion, ...]:
    """The motions of all these levels, each once."""
    return tuple(dict.fromkeys(given.motion for level in levels for given in level.motions))
