"""The combined method: an empirical hedge between two methods that err in opposite ways."""

from collections.abc import Mapping
from dataclasses import replace

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.notes import Notes
from microzone.response.methods.equivalent_linear import CONVERGED, EquivalentLinear
from microzone.response.methods.method import STRAIN_IN_RANGE
from microzone.response.methods.soil_notes import note_curves, note_strength
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse, mean_motion
from microzone.response.surface import surface_motion


class Combined(EquivalentLinear):
    """The geometric mean of the linear peaks and spectra and the equivalent-linear ones with strength.

    All else is the equivalent-linear run's. Its stress is capped, so it cannot exceed the strength.
    """

    with_strength = True
    limits = (STRAIN_IN_RANGE, CONVERGED)

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The linear part keeps the layers' own damping."""
        softened = super().solve(columns, motion, periods, scale)
        linear = surface_motion(columns, motion, periods).scaled(scale)
        return replace(softened, surface=mean_motion([linear, softened.surface]))

    def note_limits(self, share_beyond: Mapping[str, float], notes: Notes) -> None:
        """Beyond its limits, the time domain is what is left."""
        if share_beyond["strain_in_range"]:
            notes.warn(
                "Peak strain exceeds 1% in {share:.1%} of the map, beyond the combined method. Set method = "
                '"nonlinear" under [response], which holds to 5%.',
                share=share_beyond["strain_in_range"],
            )
        self._note_unsettled(share_beyond["converged"], notes)

    def note_assumptions(self, soil: Columns, rock_pga: float, notes: Notes) -> None:
        """Say that the mean is a hedge, and what its equivalent-linear half assumes."""
        notes.assume(
            "Peaks and spectra are the geometric mean of the linear result and the equivalent-linear one "
            "with strength. That is an empirical hedge, chosen on few records. Strain and stress are those "
            "of the equivalent-linear run."
        )
        note_curves(soil, self.curves, self.settings.k0, notes)
        note_strength(soil, notes)
