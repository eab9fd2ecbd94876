"""The nonlinear method: its limits, and what it assumes of the soil."""

from collections.abc import Mapping

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import Doubt, flag
from microzone.notes import Notes
from microzone.response.depth import ColumnMotion
from microzone.response.methods.method import STRAIN_IN_RANGE, ResponseMethod
from microzone.response.methods.soil_notes import note_curves, note_strength
from microzone.response.motion import Motion
from microzone.response.nonlinear.solver import STRAIN_LIMIT, NonlinearSolver
from microzone.response.site_response import SiteResponse

_STABLE = flag(
    "stable",
    "Stable",
    "False where the nonlinear solution has no finite value, or a strain of over 100%",
    Doubt("column is unstable"),
)


class Nonlinear(ResponseMethod):
    """The soil's hysteresis is followed through time, in total stress."""

    is_linear = False
    needs_records = True
    limits = (STRAIN_IN_RANGE, _STABLE)

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The motion must be a record."""
        return NonlinearSolver(self.settings.k0, self.curves).solve(columns, motion, periods, scale)

    def trace(self, column: Columns, response: SiteResponse, motion: Motion, scale: float) -> ColumnMotion:
        """The column is solved again, with the history of every element kept."""
        if response.layers.counts[0] == 0:
            return super().trace(column, response, motion, scale)
        return NonlinearSolver(self.settings.k0, self.curves).trace(column, motion, scale)

    def check_limits(self, response: SiteResponse) -> dict[str, Flags]:
        """The method holds up to 5% strain, where its last spring yields."""
        strained = response.peak_strain > STRAIN_LIMIT
        return {"strain_in_range": ~strained, "stable": response.converged}

    def note_limits(self, share_beyond: Mapping[str, float], notes: Notes) -> None:
        """No other method holds beyond these limits."""
        if share_beyond["strain_in_range"]:
            notes.warn(
                "Peak strain exceeds 5% in {share:.1%} of the map, beyond the nonlinear method and every "
                "other here. The ground is failing there: check its strength, and make a study of the site.",
                share=share_beyond["strain_in_range"],
            )
        if share_beyond["stable"]:
            notes.warn(
                "In {share:.1%} of the map the column is unstable, and its shaking is void. See stable.",
                share=share_beyond["stable"],
            )

    def note_assumptions(self, soil: Columns, rock_pga: float, notes: Notes) -> None:
        """Say what total stress leaves out, and which curves and strengths the layers have."""
        notes.assume(
            "The nonlinear analysis is in total stress: pore pressure does not rise, so it does not describe "
            "ground that liquefies."
        )
        note_curves(soil, self.curves, self.settings.k0, notes)
        note_strength(soil, notes)
