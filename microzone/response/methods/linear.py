"""The linear method: the ground keeps its small-strain stiffness and damping."""

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.notes import Notes
from microzone.response.methods.method import WEAK_SHAKING, ResponseMethod
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse
from microzone.response.surface import surface_motion


class Linear(ResponseMethod):
    """The Fourier spectrum at the surface is that of the rock outcrop times the transfer function."""

    is_linear = True

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The motion is solved once as it stands, and the result is scaled for each column."""
        soil = columns.above_bedrock()
        surface = surface_motion(soil, motion, periods).scaled(scale)
        return SiteResponse(surface, soil, converged=np.ones(len(soil), bool))

    def note_assumptions(self, soil: Columns, rock_pga: float, notes: Notes) -> None:
        """Warn if the shaking is too strong for linear soil."""
        if self.settings.curves:
            notes.warn("The linear method does not use the curves under [response].")
        if rock_pga > WEAK_SHAKING:
            notes.warn(
                "At {pga:.2f} g on rock, the linear method overstates pga and spectra on soft ground. Set "
                'method = "combined" under [response].',
                pga=rock_pga,
            )
