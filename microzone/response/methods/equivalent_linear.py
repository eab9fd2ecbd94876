"""The equivalent-linear method of SHAKE: its limits, and what it assumes of the soil."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import Doubt, Field, flag
from microzone.notes import Notes
from microzone.response.equivalent_linear import MOST_ITERATIONS, STRAIN_LIMIT, EquivalentLinearSolver
from microzone.response.methods.method import STRAIN_IN_RANGE, WEAK_SHAKING, ResponseMethod
from microzone.response.methods.soil_notes import note_curves
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse
from microzone.response.strength import shear_strength
from microzone.response.surface import PeakMotions

CONVERGED = flag(
    "converged",
    "Converged",
    "False where the equivalent-linear iteration did not settle",
    Doubt("iteration did not settle"),
)
_WITHIN_STRENGTH = flag(
    "within_strength",
    "Stress within the strength",
    "False where the equivalent-linear method makes a layer carry more than its stated strength",
    Doubt("stress above the strength"),
)


class EquivalentLinear(ResponseMethod):
    """Each layer's stiffness and damping are iterated until they suit the strain that they lead to."""

    is_linear = False
    with_strength = False
    limits: ClassVar[tuple[Field, ...]] = (STRAIN_IN_RANGE, CONVERGED, _WITHIN_STRENGTH)

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The peak stress in a layer is τ = ρ·Vs²·γ, with the Vs that suits its peak strain γ."""
        settings = self.settings
        solver = EquivalentLinearSolver(
            settings.strain_ratio, settings.tolerance, settings.k0, self.curves, self.with_strength
        )
        solved = solver.solve(columns, motion, periods, scale)
        surface = PeakMotions(solved.pga, solved.pgv, solved.pgd, solved.spectrum)
        return SiteResponse(surface, solved.layers, solved.converged, solved.strain, solved.stress)

    def check_limits(self, response: SiteResponse) -> dict[str, Flags]:
        """The method holds up to 1% strain and a stated strength, and where its iteration has settled."""
        assert response.stress is not None
        strained = response.peak_strain > STRAIN_LIMIT
        excess_stress = np.fmax(response.stress - shear_strength(response.layers).cap, 0)
        return {
            "strain_in_range": ~strained,
            "converged": response.converged,
            "within_strength": response.layers.total(excess_stress) == 0,
        }

    def note_limits(self, share_beyond: Mapping[str, float], notes: Notes) -> None:
        """Say what goes wrong beyond each limit, and what to do about it."""
        if share_beyond["strain_in_range"]:
            notes.warn(
                "Peak strain exceeds 1% in {share:.1%} of the map, beyond the equivalent-linear method: it "
                'damps short periods too much there. See peak_strain, and set method = "nonlinear" under '
                "[response].",
                share=share_beyond["strain_in_range"],
            )
        if share_beyond["within_strength"]:
            notes.warn(
                "In {share:.1%} of the map a layer carries more than its stated strength, which the "
                'equivalent-linear method ignores. See within_strength, and set method = "combined" or '
                '"nonlinear" under [response].',
                share=share_beyond["within_strength"],
            )
        self._note_unsettled(share_beyond["converged"], notes)

    def note_assumptions(self, soil: Columns, rock_pga: float, notes: Notes) -> None:
        """Say which curves the layers follow, and warn if the shaking is strong."""
        note_curves(soil, self.curves, self.settings.k0, notes)
        if rock_pga > WEAK_SHAKING:
            notes.warn(
                "At {pga:.2f} g on rock, the equivalent-linear method can give half the recorded spectrum at "
                'short periods on soft ground. Set method = "combined" under [response].',
                pga=rock_pga,
            )

    def _note_unsettled(self, share: float, notes: Notes) -> None:
        if share:
            notes.warn(
                "In {share:.1%} of the map the iteration did not settle in {steps} steps, and the last is "
                'reported. See converged, and set method = "nonlinear" under [response].',
                share=share,
                steps=MOST_ITERATIONS,
            )
