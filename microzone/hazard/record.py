"""An input motion that is an accelerogram."""

from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from microzone.arrays import Floats
from microzone.hazard.rvt import RvtMotion, coarse_motion
from microzone.inputs.records import read_accelerogram
from microzone.notes import Notes
from microzone.response.motion import Motion
from microzone.response.oscillators import oscillator_peaks

# So many seconds of rest follow the record, in which the ground can ring down.
_QUIET_SECONDS = 10.0
# The duration of strong shaking is the time between these fractions of the Arias intensity.
_SIGNIFICANT_FRACTIONS = (0.05, 0.75)
_SHORTEST_DURATION = 1  # s


class Record(Motion):
    """Recorded shaking of a rock outcrop.

    Parameters
    ----------
    acceleration
        In g.
    time_step
        In s.
    """

    def __init__(self, acceleration: ArrayLike, time_step: float) -> None:
        self.acceleration = np.array(acceleration, float)
        self.time_step = float(time_step)
        is_series = self.acceleration.ndim == 1 and len(self.acceleration) >= 2
        if not (is_series and np.isfinite(self.acceleration).all()):
            raise ValueError("acceleration must be a list of numbers")
        if not 1e-5 <= self.time_step <= 1:
            raise ValueError("time_step must be in seconds, between 0.00001 and 1")
        samples_with_rest = int(len(self.acceleration) + _QUIET_SECONDS / self.time_step)
        # The length is even, as the inverse transform assumes, and one that is quick to transform.
        samples = 2 * fft.next_fast_len(samples_with_rest // 2, real=True)
        self.frequencies = fft.rfftfreq(samples, self.time_step)
        self.amplitudes = fft.rfft(self.acceleration, samples)

    def peaks(self, spectra: np.ndarray) -> Floats:
        """The largest absolute value of the time history with each row's Fourier spectrum."""
        histories = fft.irfft(spectra)
        return np.maximum(histories.max(axis=1), -histories.min(axis=1)).astype(float)

    def oscillator_peaks(self, spectra: np.ndarray, periods: Floats) -> Floats:
        """The 5%-damped response spectrum of each row, by stepping through time, shape (rows, periods)."""
        if len(periods) == 0:
            return np.empty((len(spectra), 0))
        return oscillator_peaks(spectra, self.time_step, periods)

    def filtered(self, ratio: np.ndarray) -> Floats:
        """The accelerogram in g after the transfer function `ratio`, with the ringing that follows it."""
        return fft.irfft(self.amplitudes * ratio)

    @cached_property
    def coarse(self) -> RvtMotion:
        """A random vibration with the record's energy and significant duration, at few frequencies."""
        duration = max(significant_duration(self, _SIGNIFICANT_FRACTIONS), _SHORTEST_DURATION)
        # The discrete transform times the time step is the Fourier amplitude in g·s.
        return coarse_motion(self.frequencies, np.abs(self.amplitudes) * self.time_step, duration)


def significant_duration(record: Record, fractions: tuple[float, float]) -> float:
    """The time in s between two fractions of the record's Arias intensity."""
    energy = np.cumsum(record.acceleration**2)
    start, end = np.searchsorted(energy, np.array(fractions) * energy[-1]) * record.time_step
    return float(end - start)


def read_record(path: str | PathLike, *, units: str | None = None, time_step: float | None = None) -> Record:
    """Read a PEER AT2, K-NET or ESM accelerogram, or a text file of accelerations, with or without times.

    Parameters
    ----------
    units
        "g", "m/s2", "cm/s2" or "gal", for a file that does not state them.
    time_step
        In s, for a file that does not state it.

    Raises
    ------
    InputError
        If the units or the time step are not known, the file is cut short, or the values cannot be in
        the stated units.
    """
    return Record(*read_accelerogram(Path(path), units, time_step, Notes()))
