"""The linear method: the ground keeps its small-strain stiffness and damping."""

from collections.abc import Sequence

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.notes import Notes
from microzone.response.methods.method import WEAK_SHAKING, ResponseMethod, Solver
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse
from microzone.response.surface import surface_motions


class Linear(ResponseMethod):
    """The Fourier spectrum at the surface is that of the rock outcrop times the transfer function."""

    is_linear = True

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The motion is solved as it stands, and the result is scaled for each column."""
        return self.solver(columns, [motion], periods)(motion, scale)

    def solver(self, columns: Columns, motions: Sequence[Motion], periods: Floats) -> Solver:
        """Each motion is solved once, however many hazard levels scale it."""
        soil = columns.above_bedrock()
        surfaces = surface_motions(soil, motions, periods)
        converged = np.ones(len(soil), bool)
        return lambda motion, scale: SiteResponse(surfaces[motion].scaled(scale), soil, converged)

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
