"""Synthetic accelerograms that have a given response spectrum.

Each starts as noise under the window of Saragoni and Hart (1974), as in Boore's (2003) stochastic method.
Its Fourier amplitudes are then corrected again and again by the target over its own spectrum.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft
from scipy.signal.windows import tukey

from microzone.arrays import Floats
from microzone.hazard.record import Record
from microzone.hazard.rvt import RvtMotion
from microzone.response.oscillators import oscillator_peaks

# A function that gives 5%-damped spectral acceleration in g at periods in s. At 0 it gives the peak.
Spectrum = Callable[[Floats], Floats]

# This is the number from which codes let the mean response count.
RECORD_COUNT = 7
_SEED = 0
_TIME_STEP = 0.01  # s
# The window peaks at the first of these fractions of its length, and falls to the second of its height.
_PEAK_TIME = 0.2
_END_HEIGHT = 0.05
# Its length is this multiple of the duration of strong shaking, which is taken as at least so many seconds.
_WINDOW_IN_DURATIONS = 3.0
_SHORTEST_DURATION = 4.0
# The record is this many times as long as the window, and this fraction of it is tapered at the two ends.
_RECORD_IN_WINDOWS = 1.25
_TAPERED_FRACTION = 0.08
# The spectrum is matched at these periods in s.
_PERIODS = np.geomspace(0.025, 10, 128)
# Motion that is slower still would look like drift, and is faded out towards this period in s.
_LONGEST_PERIOD = 30.0
_ITERATIONS = 30
# No step changes an amplitude by more than this factor.
_GREATEST_CORRECTION = 1.5
# The wavelet that lifts a peak has this period in s, and reaches so many of them to each side.
_WAVELET_PERIOD = 0.05
_WAVELET_REACH = 0.75


def synthetic_records(like: RvtMotion, target: Spectrum) -> list[Record]:
    """Seeded records with the duration of the motion `like`, whose spectra are near the target.

    Each has exactly the target's peak acceleration, and ends with no velocity and no displacement.
    """
    window_length = _WINDOW_IN_DURATIONS * max(like.duration, _SHORTEST_DURATION)
    time = np.arange(0, _RECORD_IN_WINDOWS * window_length, _TIME_STEP)
    window = _window(time / window_length)
    taper = tukey(len(time), _TAPERED_FRACTION)
    # The transform is twice as long as the record, so that long periods ring down and nothing wraps round.
    samples = 2 * fft.next_fast_len(len(time), real=True)
    frequencies = fft.rfftfreq(samples, _TIME_STEP)
    wanted = target(_PERIODS)
    pga = float(target(np.zeros(1))[0])

    noise = np.random.default_rng(_SEED).normal(size=(RECORD_COUNT, len(time)))
    shape = np.interp(frequencies, like.frequencies, like.amplitudes, left=0, right=0)
    records = fft.irfft(fft.rfft(noise * window, samples) * shape)[:, : len(time)]
    records *= pga / np.abs(records).max(axis=1, keepdims=True)
    log_periods = -np.log(np.maximum(frequencies, frequencies[1]))
    log_matched = np.log(np.append(_PERIODS, _LONGEST_PERIOD))
    for _ in range(_ITERATIONS):
        spectra = fft.rfft(records, samples)
        ratios = wanted / oscillator_peaks(spectra, _TIME_STEP, _PERIODS)
        ratios = ratios.clip(1 / _GREATEST_CORRECTION, _GREATEST_CORRECTION)
        spectra *= [np.interp(log_periods, log_matched, np.append(ratio, 0)) for ratio in ratios]
        records = fft.irfft(spectra)[:, : len(time)] * taper
        records = _without_drift(_with_peak(records, pga), window * taper)
    records *= pga / np.abs(records).max(axis=1, keepdims=True)
    return [Record(acceleration, _TIME_STEP) for acceleration in records]


def extended_spectrum(periods: Floats, accelerations: Floats, like: RvtMotion) -> Spectrum:
    """A table as a spectrum at any period. Beyond its ends it has the shape of the motion `like`.

    It runs straight in logarithms, except from a period of 0, where it runs straight in the period itself.
    """
    positive = periods > 0
    log_periods = np.log(periods[positive])
    log_accelerations = np.log(accelerations[positive])

    def spectrum(wanted: Floats) -> Floats:
        nearest = np.clip(wanted, periods[0], periods[-1])
        in_logarithms = np.exp(np.interp(np.log(np.maximum(nearest, 1e-9)), log_periods, log_accelerations))
        within = np.where(
            nearest < periods[positive][0], np.interp(nearest, periods, accelerations), in_logarithms
        )
        return within * like.spectrum(wanted) / like.spectrum(nearest)

    return spectrum


def _window(relative_time: Floats) -> Floats:
    """w = (t/ε)^b·exp(−b·(t/ε − 1)), which peaks at ε. The power b makes it η at t = 1."""
    power = -_PEAK_TIME * np.log(_END_HEIGHT) / (1 + _PEAK_TIME * (np.log(_PEAK_TIME) - 1))
    since_start = relative_time / _PEAK_TIME
    return since_start**power * np.exp(-power * (since_start - 1))


def _with_peak(records: Floats, pga: float) -> Floats:
    """Cut each record off at `pga`, or lift its highest peak to that by a short wavelet."""
    peak_samples = np.abs(records).argmax(axis=1, keepdims=True)
    peaks = np.take_along_axis(records, peak_samples, axis=1)
    phase = (np.arange(records.shape[1]) - peak_samples) * _TIME_STEP / _WAVELET_PERIOD
    wavelet = np.cos(2 * np.pi * phase) * np.exp(-((phase / _WAVELET_REACH) ** 2))
    lift = np.sign(peaks) * np.maximum(pga - np.abs(peaks), 0)
    return np.clip(records + lift * wavelet, -pga, pga)


def _without_drift(records: Floats, window: Floats) -> Floats:
    """Take away the least, in the shape of the window, that leaves no final velocity or displacement."""
    time_left = np.arange(len(window), 0, -1) / len(window)
    integrals = np.array([np.ones(len(window)), time_left])
    shapes = integrals * window
    return records - np.linalg.solve(integrals @ shapes.T, integrals @ records.T).T @ shapes
