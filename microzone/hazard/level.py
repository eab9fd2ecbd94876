"""One earthquake, and the response of columns to it."""

from dataclasses import dataclass

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.hazard.regional import RegionalHazard
from microzone.response.methods.method import ResponseMethod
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
    """One earthquake: its strength at each position, its magnitude, and the motions that stand for it."""

    regional: RegionalHazard
    magnitude: float
    motions: tuple[InputMotion, ...]

    def rock_motion(self, xy: Floats, periods: Floats) -> PeakMotions:
        """The peaks and the spectrum of a rock outcrop at each position, in the mean over the motions."""
        rock_pga = self.regional.pga(xy)
        scaled = [outcrop_motion(given.motion, periods, given.scale(rock_pga)) for given in self.motions]
        return mean_motion(scaled)

    def respond(self, method: ResponseMethod, columns: Columns, xy: Floats, periods: Floats) -> SiteResponse:
        """The response of the columns that stand at `xy`, in the mean over the motions."""
        return mean_response(self.respond_to_each(method, columns, self.regional.pga(xy), periods))

    def respond_to_each(
        self, method: ResponseMethod, columns: Columns, rock_pga: Floats, periods: Floats
    ) -> list[SiteResponse]:
        """The response to each motion, scaled to each column's own rock acceleration in g."""
        return [method.solve(columns, given.motion, periods, given.scale(rock_pga)) for given in self.motions]
