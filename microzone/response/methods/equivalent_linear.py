"""The equivalent-linear method of SHAKE: its limits, and what it assumes of the soil."""

from collections.abc import Mapping

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import Doubt, flag
from microzone.notes import Notes
from microzone.response.curves import (
    GRAVEL_GRAIN_SIZE,
    GRAVEL_UNIFORMITY,
    TYPICAL_PLASTICITY,
    table_of_layers,
)
from microzone.response.equivalent_linear import MOST_ITERATIONS, STRAIN_LIMIT, EquivalentLinearSolver
from microzone.response.methods.method import ResponseMethod
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse
from microzone.response.surface import PeakMotions
from microzone.soils.names import is_soil

_STRAIN_IN_RANGE = flag(
    "strain_in_range",
    "Strain within the method",
    "False where peak strain exceeds 1%, the limit of the equivalent-linear method",
    Doubt("strain beyond the method"),
)
_CONVERGED = flag(
    "converged",
    "Converged",
    "False where the equivalent-linear iteration did not settle",
    Doubt("iteration did not settle"),
)


class EquivalentLinear(ResponseMethod):
    """Each layer's stiffness and damping are iterated until they suit the strain that they lead to."""

    is_linear = False
    limits = (_STRAIN_IN_RANGE, _CONVERGED)

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The peak stress in a layer is τ = ρ·Vs²·γ, with the Vs that suits its peak strain γ."""
        solver = EquivalentLinearSolver(
            self.settings.strain_ratio, self.settings.tolerance, self.settings.k0, self.curves
        )
        solved = solver.solve(columns, motion, periods, scale)
        surface = PeakMotions(solved.pga, solved.pgv, solved.pgd, solved.spectrum)
        shear_modulus = solved.layers.density * solved.layers.vs**2
        stress_in_kpa = shear_modulus * solved.strain / 1000
        return SiteResponse(surface, solved.layers, solved.converged, solved.strain, stress_in_kpa)

    def check_limits(self, response: SiteResponse) -> dict[str, Flags]:
        """The method holds up to 1% strain, and where its iteration has settled."""
        strained = response.peak_strain > STRAIN_LIMIT
        return {"strain_in_range": ~strained, "converged": response.converged}

    def note_limits(self, share_beyond: Mapping[str, float], notes: Notes) -> None:
        """Say what goes wrong beyond each limit, and what to do about it."""
        if share_beyond["strain_in_range"]:
            notes.warn(
                "Peak strain exceeds 1% in {share:.1%} of the map, beyond the equivalent-linear method: it "
                "damps short periods too much there. See peak_strain, check the soil curves, and use a "
                "nonlinear analysis.",
                share=share_beyond["strain_in_range"],
            )
        if share_beyond["converged"]:
            notes.warn(
                "In {share:.1%} of the map the iteration did not settle in {steps} steps, and the last is "
                "reported. See converged, and study those places with microzone site.",
                share=share_beyond["converged"],
                steps=MOST_ITERATIONS,
            )

    def note_assumptions(self, soil: Columns, rock_pga: float, notes: Notes) -> None:
        """Say which curves the layers follow, and what those curves had to be given."""
        standard = table_of_layers(soil, self.curves) < 0
        gravel = standard & is_soil(soil.soil, "gravel")
        rock = standard & is_soil(soil.soil, "rock")
        darendeli = standard & ~gravel & ~rock
        if darendeli.any():
            notes.assume(
                "In strong shaking {count} layers follow Darendeli's (2001) curves, damping included, "
                "with K₀ {k0:g}, and OCR 1 unless it is given.",
                count=int(darendeli.sum()),
                k0=self.settings.k0,
            )
        no_plasticity = darendeli & np.isnan(soil.layer_property("plasticity_index"))
        if no_plasticity.any():
            notes.assume(
                "{count} of them give no plasticity index. It is taken as {clay:g} for clay, {loam:g} for "
                "loam, {sandy_loam:g} for sandy loam and 0 for other soil.",
                count=int(no_plasticity.sum()),
                clay=TYPICAL_PLASTICITY["clay"],
                loam=TYPICAL_PLASTICITY["loam"],
                sandy_loam=TYPICAL_PLASTICITY["sandy loam"],
            )
        if darendeli.any() and not soil.ends_on_bedrock.all():
            notes.assume(
                "Soil that is filled in below the logs takes the curves of the stress at its own depth. "
                "If it has no name, it is taken as non-plastic."
            )
        if gravel.any():
            notes.assume(
                "Gravel follows Menq's (2003) curves, with uniformity {uniformity:g} and grains of "
                "{grain:g} mm.",
                uniformity=GRAVEL_UNIFORMITY,
                grain=GRAVEL_GRAIN_SIZE,
            )
        if rock.any():
            notes.assume("Rock layers within the soil stay linear.")
        if (darendeli & is_soil(soil.soil, "peat")).any():
            notes.warn("The standard curves were not made for peat. Give its own under [response].")
        no_water = np.isnan(soil.water_depth) & (soil.counts > 0)
        if no_water.any():
            notes.assume(
                "For the curves, {count} logs with no water depth are taken as dry.",
                count=int(no_water.sum()),
            )
