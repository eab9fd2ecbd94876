"""The nonlinear response of a batch of columns to a record."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy import fft

from microzone.arrays import Floats, Integers
from microzone.columns import Columns, concatenate
from microzone.parallel import threaded_map
from microzone.response.bands import fourier_ratio, storey_periods
from microzone.response.curves import SoilCurves
from microzone.response.depth import ColumnMotion, Loop
from microzone.response.equivalent_linear import largest_in_column
from microzone.response.motion import Motion
from microzone.response.nonlinear.linear_error import MeshTransfer
from microzone.response.nonlinear.mesh import TIME_STEP, Mesh, mesh_of
from microzone.response.nonlinear.springs import YIELD_STRAINS, at_strain, masing_damping
from microzone.response.nonlinear.stepping import Shaken, shake
from microzone.response.site_response import SiteResponse
from microzone.response.surface import PeakMotions, outcrop_motion, peak_motions_of
from microzone.response.transfer import fill_transfer
from microzone.soils.constants import GRAVITY

# The strain at which the last spring yields. Beyond it the soil is perfectly plastic.
STRAIN_LIMIT = float(YIELD_STRAINS[-1])
# A column that strains more than this has lost its stability, and slides.
_RUNAWAY_STRAIN = 1.0
# Between these frequencies in Hz the stepped motion is faded out. Above them the springs add only noise.
_FADED_BAND = (22.0, 28.0)
# Where G/Gmax falls to this, nothing is left of the correction that holds for linear ground.
_UNCORRECTED_RATIO = 0.4
_COLUMNS_A_BATCH = 64
# Columns of about this many elements in all are stepped together, which stays in the processor's cache.
_ELEMENTS_A_RUN = 200
_LEAST_STRAIN = 1e-12
# A plastic loop can damp more than this, but a complex modulus cannot stand for it.
_GREATEST_DAMPING = 0.49


class _Stepped:
    """A record at the time step of the mesh, and the way back from such histories to its own spectra."""

    def __init__(self, record: Motion) -> None:
        self.record = record
        duration = 1 / record.frequencies[1]
        # The step is shortened a little, to a number of steps that is quick to transform.
        self.steps = fft.next_fast_len(int(np.ceil(duration / TIME_STEP)), real=True)
        self.time_step = duration / self.steps
        self.frequencies = record.frequencies[record.frequencies < _FADED_BAND[1]]
        self.fade = np.interp(self.frequencies, _FADED_BAND, (1, 0))
        self._length_ratio = self.steps / (2 * (len(record.frequencies) - 1))

        kept = slice(len(self.frequencies))
        periodic = fft.irfft((record.amplitudes * record.to_velocity)[kept], self.steps) * self._length_ratio
        mean_acceleration = GRAVITY * record.amplitudes[0].real * self._length_ratio / self.steps
        drift = mean_acceleration * self.time_step * np.arange(self.steps)
        self.velocity = (periodic - periodic[0] + drift).astype(np.float32)

    def spectra(self, acceleration: np.ndarray) -> np.ndarray:
        """The spectra in g, at the record's frequencies, of rows of accelerations in m/s²."""
        spectra = np.zeros((len(acceleration), len(self.record.frequencies)), complex)
        kept = len(self.frequencies)
        spectra[:, :kept] = fft.rfft(acceleration)[:, :kept] * (self.fade / (GRAVITY * self._length_ratio))
        return spectra


@dataclass(frozen=True)
class NonlinearSolver:
    """The time-domain solver, with the `k0` and the `tables` of `EquivalentLinearSolver`.

    The motion must be a record, whose frequencies are evenly spaced from zero.
    """

    k0: float = 0.5
    tables: Mapping[str, SoilCurves] = field(default_factory=dict)

    def solve(self, columns: Columns, record: Motion, periods: Floats, scale: Floats) -> SiteResponse:
        """The response of each column to the record times its `scale`, with a spectrum at `periods` in s.

        The layers of the response are the elements, with the secant Vs and the damping of their peak strain.
        """
        soil = columns.above_bedrock()
        with_soil = np.flatnonzero(soil.counts)
        bare = np.flatnonzero(soil.counts == 0)
        stepped = _Stepped(record)

        def solve_batch(batch: Integers) -> SiteResponse:
            mesh = mesh_of(soil.take(batch), self.tables, self.k0)
            return _solve_mesh(mesh, stepped, periods, np.nan_to_num(scale[batch]))

        batches = np.split(with_soil, range(_COLUMNS_A_BATCH, len(with_soil), _COLUMNS_A_BATCH))
        count = len(soil)
        surface = PeakMotions(
            np.empty(count), np.empty(count), np.empty(count), np.empty((count, len(periods)))
        )
        if len(bare):
            surface = outcrop_motion(record, periods, scale)
        layers = [replace(soil, properties={}).take(bare)]
        strains: list[Floats] = [np.empty(0)]
        stresses: list[Floats] = [np.empty(0)]
        is_stable = np.ones(count, bool)
        ratio = np.ones((count, len(storey_periods())))
        for batch, solved in zip(batches, threaded_map(solve_batch, filter(len, batches)), strict=False):
            assert solved.strain is not None and solved.stress is not None
            for values, batch_values in zip(surface, solved.surface, strict=True):
                values[batch] = batch_values
            ratio[batch] = solved.fourier_ratio
            is_stable[batch] = solved.converged
            layers.append(solved.layers)
            strains.append(solved.strain)
            stresses.append(solved.stress)

        elements = concatenate(layers).take(np.argsort(np.concatenate((bare, with_soil))))
        # Where the hazard is not known, neither is the response.
        known = np.where(np.isnan(scale), np.nan, 1)
        strain = np.concatenate(strains) * known[elements.owner]
        stress = np.concatenate(stresses) * known[elements.owner]
        surface = surface.scaled(known)
        elements = replace(elements, vs=elements.vs * known[elements.owner])
        return SiteResponse(
            surface, elements, is_stable, strain, stress, fourier_ratio=ratio * known[:, None]
        )

    def trace(self, column: Columns, record: Motion, scale: float) -> ColumnMotion:
        """How one column with soil moves: at each depth, at the surface, and where it strains most."""
        mesh = mesh_of(column, self.tables, self.k0)
        stepped = _Stepped(record)
        only_column = slice(0, 1)
        scales = np.array([scale])
        every_element = np.arange(len(mesh.length))
        shaken = shake(mesh, only_column, scales, stepped.velocity, stepped.time_step, every_element)
        transfer = MeshTransfer(mesh, stepped.frequencies, stepped.time_step)
        surface = _surface_spectra(mesh, only_column, scales, shaken, shaken.stress[:1], stepped, transfer)

        # The middle of an element moves as the mass at its top does, plus half of its own shear.
        stress_above = np.vstack((np.zeros(stepped.steps), shaken.stress[:-1]))
        top_mass = (np.append(0, mesh.mass[:-1]) + mesh.mass) / 2
        at_tops = (shaken.stress - stress_above) / top_mass[:, None]
        shear = shaken.strain * mesh.elements.thickness[:, None] / 2
        of_shear = np.diff(shear, 2, prepend=0, append=shear[:, -1:]) / stepped.time_step**2
        acceleration, _, displacement = record.peak_motions(stepped.spectra(at_tops + of_shear))

        most_strained = shaken.peak_strain.argmax()
        loop = Loop(
            depth=(mesh.elements.top + mesh.elements.thickness / 2)[most_strained],
            time=stepped.time_step * np.arange(stepped.steps),
            strain=shaken.strain[most_strained],
            stress=shaken.stress[most_strained],
        )
        peaks = {"acceleration": acceleration, "displacement": displacement, "strain": shaken.peak_strain}
        return ColumnMotion(peaks, surface[0], loop)


def _solve_mesh(mesh: Mesh, stepped: _Stepped, periods: Floats, scale: Floats) -> SiteResponse:
    """The response of the mesh's columns, which are stepped a few at a time."""
    transfer = MeshTransfer(mesh, stepped.frequencies, stepped.time_step)
    offsets = mesh.elements.offsets
    run_starts = np.flatnonzero(np.diff(offsets[:-1] // _ELEMENTS_A_RUN, prepend=-1))
    runs = []
    for first, last in pairwise((*run_starts, len(scale))):
        columns = slice(first, last)
        top_elements = offsets[columns] - offsets[first]
        shaken = shake(mesh, columns, scale[columns], stepped.velocity, stepped.time_step, top_elements)
        spectra = _surface_spectra(mesh, columns, scale[columns], shaken, shaken.stress, stepped, transfer)
        surface = peak_motions_of(stepped.record, spectra.astype(np.complex64), periods)
        ratio = fourier_ratio(spectra, stepped.record, storey_periods())
        runs.append((*surface, ratio, shaken.peak_strain, shaken.peak_stress))
    pga, pgv, pgd, spectrum, ratio, strain, stress = map(np.concatenate, zip(*runs, strict=True))

    loop_damping = mesh.masing_share * masing_damping(mesh.backbone)
    softened = replace(
        mesh.elements,
        vs=mesh.elements.vs * np.sqrt(_modulus_ratio(mesh.backbone, strain)),
        damping=np.minimum(mesh.elements.damping + at_strain(loop_damping, strain), _GREATEST_DAMPING),
    )
    surface = PeakMotions(pga, pgv, pgd, spectrum)
    is_stable = np.isfinite(pga) & (largest_in_column(softened, strain) < _RUNAWAY_STRAIN)
    ratio /= np.where(scale > 0, scale, np.nan)[:, None]
    return SiteResponse(surface, softened, is_stable, strain, stress, fourier_ratio=ratio)


def _surface_spectra(
    mesh: Mesh,
    columns: slice,
    scale: Floats,
    shaken: Shaken,
    top_stress: np.ndarray,
    stepped: _Stepped,
    transfer: MeshTransfer,
) -> np.ndarray:
    """The Fourier spectra of the surface in g, from the stress under the mass at the surface of each column.

    What the mesh would get wrong in linear ground is known exactly, the faded frequencies included, and is
    put right. That correction fades as the softest element softens. This is our own rule.
    """
    offsets = mesh.elements.offsets[columns.start : columns.stop + 1]
    spectra = stepped.spectra(top_stress / (mesh.mass[offsets[:-1], None] / 2).astype(np.float32))

    modulus_ratio = _modulus_ratio(mesh.backbone[offsets[0] : offsets[-1]], shaken.peak_strain)
    least_ratio = np.minimum.reduceat(modulus_ratio, offsets[:-1] - offsets[0])
    weight = np.interp(least_ratio, (_UNCORRECTED_RATIO, 1), (0, 1))
    if not weight.any():
        return spectra
    record = stepped.record
    error = np.empty(spectra.shape, complex)
    fill_transfer(columns.start, columns.stop, mesh.at_rest.medium, False, record.frequencies, error)
    error[:, : len(stepped.frequencies)] -= stepped.fade * transfer.of(columns)
    return spectra + (weight * scale)[:, None] * error * record.amplitudes


def _modulus_ratio(backbone: Floats, strain: Floats) -> Floats:
    """The secant modulus of each element at its strain, over that at rest."""
    strain = np.maximum(strain, _LEAST_STRAIN)
    return at_strain(backbone, strain) / strain / (backbone[:, 0] / YIELD_STRAINS[0])
