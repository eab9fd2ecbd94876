"""Equivalent-linear response: stiffness and damping are iterated until they suit the strain they lead to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Flags, Floats, Integers
from microzone.columns import SAME_DEPTH, Columns, Medium
from microzone.parallel import threaded_map
from microzone.response.curves import Curves, SoilCurves, curves_for
from microzone.response.motion import Motion
from microzone.response.strain import strain_spectra
from microzone.response.strength import CurvesWithStrength, shear_modulus, shear_strength
from microzone.response.sublayers import split_layers
from microzone.response.surface import BATCH_VALUES, surface_motion

# A sublayer is at most a quarter of a wavelength thick at this frequency, in Hz.
SUBLAYER_FREQUENCY = 20.0
# In filled soil below this depth in m, a sublayer may also be as thick as this fraction of its depth. Each
# layer is solved exactly whatever its thickness, and both Vs and strain change slowly with depth there.
_DEEP_FILL = 30.0
_FILLED_SUBLAYER_FRACTION = 0.2
# Above this peak strain, as a fraction, the method is not to be trusted.
STRAIN_LIMIT = 0.01
MOST_ITERATIONS = 30
# The curves are held level past this effective strain, so that the strain of a failing layer stays finite.
_LARGEST_EFFECTIVE_STRAIN = 0.1
# So many steps with the coarse motion come before each of the first iterations. Later ones have none.
_COARSE_STEPS = (8, 4, 4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1)
_COLUMNS_A_BATCH = 128
# These keep a ratio defined where there is no strain, or no damping.
_TINY_STRAIN = 1e-30
_TINY_DAMPING = 1e-9


@dataclass(frozen=True)
class Response:
    """The response of a batch of columns to one motion, or its geometric mean over several.

    Attributes
    ----------
    pga, pgv, pgd
        Peak acceleration in g, velocity in m/s and displacement in m at the surface, shape (columns,).
    spectrum
        5%-damped spectral acceleration in g at the surface, shape (columns, periods).
    converged
        False where the iteration did not settle, and the last step is reported; or the column is unstable.
    layers
        The soil as it was solved: sublayers, with the Vs and damping that suit their strain.
    strain
        Peak shear strain at the middle of each of those layers, as a fraction.
    valid
        From `site_response`, false where the column is beyond any limit of the method.
    """

    pga: Floats
    pgv: Floats
    pgd: Floats
    spectrum: Floats
    converged: Flags
    layers: Columns
    strain: Floats
    valid: Flags | None = None

    @property
    def stress(self) -> Floats:
        """Peak shear stress in each of `layers` in kPa: ρ·Vs² times its peak strain."""
        return shear_modulus(self.layers) * self.strain

    @property
    def peak_strain(self) -> Floats:
        """The largest peak strain in each column, as a fraction."""
        return largest_in_column(self.layers, self.strain)


@dataclass(frozen=True)
class EquivalentLinearSolver:
    """The equivalent-linear iteration of SHAKE, with its settings.

    Each sublayer takes its modulus and damping from its curves at the effective strain, which is
    `strain_ratio` times the peak strain at its middle. The linear response is then solved again, until no
    modulus or damping changes by as much as the fraction `tolerance`. `k0` is the coefficient of earth
    pressure at rest, and `tables` are the user's curves, by the name of a unit or soil. SHAKE itself is not
    `with_strength`, which bends the curves towards the soil's strength.
    """

    strain_ratio: float = 0.65
    tolerance: float = 0.01
    k0: float = 0.5
    tables: Mapping[str, SoilCurves] = field(default_factory=dict)
    with_strength: bool = False

    def solve(self, columns: Columns, motion: Motion, periods: Floats, scale: Floats) -> Response:
        """The response of each column to the motion times its `scale`, with a spectrum at `periods` in s."""
        soil = sublayers(columns)

        def solve_batch(batch: Integers) -> tuple[np.ndarray, ...]:
            layers, strain, converged = self._iterate(soil.take(batch), motion, scale[batch])
            surface = surface_motion(layers, motion, periods).scaled(scale[batch])
            return *surface, converged, layers.vs, layers.damping, strain

        batches = np.array_split(np.arange(len(soil)), len(soil) // _COLUMNS_A_BATCH + 1)
        by_quantity = zip(*threaded_map(solve_batch, batches), strict=True)
        pga, pgv, pgd, spectrum, converged, vs, damping, strain = map(np.concatenate, by_quantity)
        if self.with_strength:
            # The last step may have left a layer a little above its strength.
            greatest_modulus = 1000 * shear_strength(soil).cap / np.fmax(strain, _TINY_STRAIN)
            vs = np.minimum(vs, np.sqrt(greatest_modulus / soil.density))
        return Response(pga, pgv, pgd, spectrum, converged, replace(soil, vs=vs, damping=damping), strain)

    def _iterate(self, soil: Columns, motion: Motion, scale: Floats) -> tuple[Columns, Floats, Flags]:
        """Return the strain-compatible soil, each layer's peak strain, and whether each column converged.

        For speed, most steps use the coarse motion. Their strains are corrected by the ratio of full to
        coarse strain at the last full step. Only a step with the full motion can end the iteration.
        """
        curves = self._curves(soil)
        layer_scale = scale[soil.owner]
        # The first guess at the effective strain is that of a plane wave: particle velocity over Vs.
        _, rock_pgv, _ = motion.peak_motions(motion.amplitudes[None])
        strain = layer_scale * rock_pgv / soil.vs / self.strain_ratio
        correction = np.ones(len(strain))
        vs = np.array(soil.vs)
        damping = np.array(soil.damping)
        iterating = soil.counts > 0
        converged = soil.counts == 0

        for iteration in range(MOST_ITERATIONS):
            active_columns = np.flatnonzero(iterating)
            if len(active_columns) == 0:
                break
            layers = iterating[soil.owner]

            coarse_steps = _COARSE_STEPS[iteration] if iteration < len(_COARSE_STEPS) else 0
            for _ in range(coarse_steps):
                medium = self._softened(soil, curves, strain)
                coarse_strain = peak_strains(medium, active_columns, motion.coarse)
                strain[layers] = (layer_scale * correction)[layers] * coarse_strain

            medium = self._softened(soil, curves, strain)
            vs[layers] = medium.vs[layers]
            damping[layers] = medium.damping[layers]
            full_strain = peak_strains(medium, active_columns, motion)
            coarse_strain = peak_strains(medium, active_columns, motion.coarse)
            strain[layers] = layer_scale[layers] * full_strain
            correction[layers] = full_strain / np.maximum(coarse_strain, _TINY_STRAIN)

            next_medium = self._softened(soil, curves, strain)
            change = largest_in_column(soil, _relative_change(medium, next_medium))
            converged |= iterating & (change < self.tolerance)
            # A change of NaN fails both comparisons, so that column stops without having converged.
            iterating &= change >= self.tolerance
        return replace(soil, vs=vs, damping=damping), strain, converged

    def _curves(self, soil: Columns) -> Curves | CurvesWithStrength:
        curves = curves_for(soil, self.tables, self.k0)
        # The peak stress is capped, and it is that at the effective strain over the strain ratio.
        return CurvesWithStrength(curves, soil, usable=self.strain_ratio) if self.with_strength else curves

    def _softened(self, soil: Columns, curves: Curves | CurvesWithStrength, peak_strain: Floats) -> Medium:
        """The soil with the damping, and the velocity Vs·√(G/Gmax), that suit these peak strains."""
        effective_strain = np.minimum(self.strain_ratio * peak_strain, _LARGEST_EFFECTIVE_STRAIN)
        modulus_ratio, damping = curves.at(effective_strain)
        return replace(soil, vs=soil.vs * np.sqrt(modulus_ratio), damping=damping).medium


def sublayers(columns: Columns) -> Columns:
    """The soil above bedrock, in layers no thicker than Vs/(4f), for f = `SUBLAYER_FREQUENCY`.

    Below the logs they may thicken with depth, so that a deep basin does not cost a hundred of them.
    """
    soil = columns.above_bedrock()
    quarter_wavelength = soil.vs / (4 * SUBLAYER_FREQUENCY)
    is_deep_fill = soil.top >= np.maximum(soil.log_depth[soil.owner], _DEEP_FILL) - SAME_DEPTH
    thickest_filled = np.maximum(quarter_wavelength, _FILLED_SUBLAYER_FRACTION * soil.top)
    return split_layers(soil, np.where(is_deep_fill, thickest_filled, quarter_wavelength))


def peak_strains(medium: Medium, chosen: Integers, motion: Motion) -> Floats:
    """The peak shear strain at the middle of each layer of the chosen columns, which are taken as linear."""
    layer_counts = np.diff(medium.offsets)[chosen]
    values_so_far = np.cumsum(layer_counts) * len(motion.frequencies)
    batch_starts = np.flatnonzero(np.diff(values_so_far // BATCH_VALUES)) + 1
    velocity = motion.amplitudes * motion.to_velocity
    peaks = [
        motion.peaks(strain_spectra(medium, batch, motion.frequencies, velocity))
        for batch in np.split(chosen, batch_starts)
    ]
    return np.concatenate(peaks)


def _relative_change(old: Medium, new: Medium) -> Floats:
    """The larger of the changes in each layer's modulus and damping, as a fraction of the new value."""
    modulus_change = np.abs((old.vs / new.vs) ** 2 - 1)
    damping_change = np.abs(new.damping - old.damping) / np.maximum(new.damping, _TINY_DAMPING)
    return np.maximum(modulus_change, damping_change)


def largest_in_column(columns: Columns, values: Floats) -> Floats:
    """The largest of a value by layer in each column, or 0 for a column with no layers."""
    largest = np.zeros(len(columns))
    has_layers = columns.counts > 0
    first_layers = columns.offsets[:-1][has_layers]
    largest[has_layers] = np.maximum.reduceat(values, first_layers)
    return largest


def checked_periods(periods: ArrayLike) -> Floats:
    """The periods in s that a caller gave, as an array."""
    seconds = np.array(periods, float, ndmin=1)
    if seconds.ndim != 1 or not (np.isfinite(seconds) & (seconds >= 0)).all():
        raise ValueError("periods must be a list of numbers, none negative")
    return seconds


def equivalent_linear(
    columns: Columns,
    motion: Motion,
    periods: ArrayLike = (),
    *,
    strain_ratio: float = EquivalentLinearSolver.strain_ratio,
    tolerance: float = EquivalentLinearSolver.tolerance,
) -> Response:
    """The response of every column to a motion of the rock outcrop, as in SHAKE.

    The curves are Darendeli's, from `plasticity_index`, `ocr` (else 1) and the mean effective stress with
    K₀ = 0.5; gravel takes Menq's. They replace the layers' own damping. Ground with no `water_depth` is
    dry. Thick layers are split. Results with a `peak_strain` above 0.01 are outside the method.

    Parameters
    ----------
    motion
        A `Record` or an `RvtMotion`.
    periods
        Of the response spectrum, in s.
    strain_ratio
        Effective strain over peak strain.
    tolerance
        The relative change of every modulus and damping below which the iteration ends.

    Examples
    --------
    >>> import pandas as pd
    >>> import microzone as mz
    >>> table = pd.DataFrame({"borehole": "A", "thickness": [30, None], "vs": [200, 1000]})
    >>> motion = mz.RvtMotion([0.2, 1, 5, 20], [0.005, 0.02, 0.02, 0.002], duration=8)
    >>> response = equivalent_linear(Columns.from_table(table), motion, periods=[0.2, 1.0])
    >>> response.converged, response.spectrum.shape
    (array([ True]), (1, 2))
    """
    seconds = checked_periods(periods)
    if not (0 < strain_ratio <= 1 and tolerance > 0):
        raise ValueError("strain_ratio must lie between 0 and 1, and tolerance above 0")
    return EquivalentLinearSolver(strain_ratio, tolerance).solve(
        columns, motion, seconds, np.ones(len(columns))
    )
