"""Peak motions and response spectra at the surface of linear ground."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.response.motion import Motion
from microzone.response.transfer import fill_transfer

# Spectra are made this many values at a time, so memory does not grow with columns times frequencies.
BATCH_VALUES = 2**16


class PeakMotions(NamedTuple):
    """Each column's peak acceleration in g, velocity in m/s and displacement in m, and its spectrum in g."""

    pga: Floats
    pgv: Floats
    pgd: Floats
    spectrum: Floats

    def scaled(self, scale: Floats) -> "PeakMotions":
        """The peaks of linear ground when each column's input motion is multiplied by its `scale`."""
        return PeakMotions(
            self.pga * scale, self.pgv * scale, self.pgd * scale, self.spectrum * scale[:, None]
        )


def peak_motions_of(motion: Motion, spectra: np.ndarray, periods: Floats) -> PeakMotions:
    """The peaks and the response spectrum of each row of `spectra`, which is `motion` after some filter."""
    pga, pgv, pgd = motion.peak_motions(spectra)
    return PeakMotions(pga, pgv, pgd, motion.oscillator_peaks(spectra, periods))


def outcrop_motion(motion: Motion, periods: Floats, scale: Floats) -> PeakMotions:
    """The peaks and the response spectrum of the motion itself, times each `scale`."""
    return peak_motions_of(motion, motion.amplitudes.astype(np.complex64)[None], periods).scaled(scale)


def surface_motion(columns: Columns, motion: Motion, periods: Floats) -> PeakMotions:
    """The peaks at the surface of linear columns, and their response spectra at `periods` in s.

    The Fourier spectrum of the surface is that of the rock outcrop times the transfer function.
    """
    return surface_motions(columns, [motion], periods)[motion]


def surface_motions(
    columns: Columns, motions: Iterable[Motion], periods: Floats
) -> dict[Motion, PeakMotions]:
    """`surface_motion` for each motion. Those with the same frequencies share the transfer functions."""
    alike: dict[bytes, list[Motion]] = {}
    for motion in dict.fromkeys(motions):
        alike.setdefault(motion.frequencies.tobytes(), []).append(motion)
    surfaces: dict[Motion, PeakMotions] = {}
    for group in alike.values():
        surfaces.update(zip(group, _solve_alike(columns, group, periods), strict=True))
    return surfaces


def _solve_alike(columns: Columns, motions: list[Motion], periods: Floats) -> list[PeakMotions]:
    medium = columns.above_bedrock().medium
    frequencies = motions[0].frequencies
    count = len(columns)
    surfaces = [
        PeakMotions(np.empty(count), np.empty(count), np.empty(count), np.empty((count, len(periods))))
        for _ in motions
    ]
    columns_a_batch = max(BATCH_VALUES // len(frequencies), 1)
    for first in range(0, count, columns_a_batch):
        last = min(first + columns_a_batch, count)
        transfer = np.empty((last - first, len(frequencies)), complex)
        fill_transfer(first, last, medium, False, frequencies, transfer)
        for motion, surface in zip(motions, surfaces, strict=True):
            spectra = (transfer * motion.amplitudes).astype(np.complex64)
            batch = peak_motions_of(motion, spectra, periods)
            for all_values, batch_values in zip(surface, batch, strict=True):
                all_values[first:last] = batch_values
    return surfaces
