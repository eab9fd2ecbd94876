"""Amplification in the period bands that matter to buildings."""

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.response.motion import Motion
from microzone.response.transfer import transfer_function

# The natural periods of buildings in s, by the number of storeys: Khachiyan (2001), section 2.9.
STOREY_BANDS = {2: (0.18, 0.34), 4: (0.34, 0.70), 10: (0.70, 1.28)}
# The bands of the Italian microzonation guidelines (ICMS), in s.
FACTOR_BANDS = {"01_05": (0.1, 0.5), "04_08": (0.4, 0.8), "07_11": (0.7, 1.1)}
# Response spectra are computed at these periods, in s, which include both ends of each of `FACTOR_BANDS`.
SPECTRUM_PERIODS = np.r_[0.1:0.19:0.025, 0.2:0.79:0.05, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0].round(3)
_SAMPLES_A_BAND = 16
# A ratio of Fourier amplitudes is smoothed over the frequencies within this factor either way.
_SMOOTHING_FACTOR = 1.05


def storey_amplification(columns: Columns) -> dict[int, Floats]:
    """The mean modulus of the transfer function over each of `STOREY_BANDS`, by the number of storeys.

    The mean is taken evenly in the logarithm of period.
    """
    return storey_means(np.abs(transfer_function(columns, 1 / storey_periods())))


def storey_periods() -> Floats:
    """The periods in s at which the bands are sampled, one band after another."""
    return np.concatenate([_sample_periods(*band) for band in STOREY_BANDS.values()])


def storey_means(amplification: Floats) -> dict[int, Floats]:
    """The mean in each band of an amplification that has the shape (columns, `storey_periods`)."""
    means = amplification.reshape(len(amplification), len(STOREY_BANDS), _SAMPLES_A_BAND).mean(axis=2)
    return dict(zip(STOREY_BANDS, means.T, strict=True))


def fourier_ratio(surface: np.ndarray, record: Motion, periods: Floats) -> Floats:
    """The amplitudes of each row of `surface` over the record's, by their energy around each period in s.

    Nonlinear ground has no transfer function, and this is what an instrument would measure in its place.
    """
    last = len(record.frequencies) - 1
    low = np.searchsorted(record.frequencies, 1 / periods / _SMOOTHING_FACTOR).clip(1, last)
    high = np.searchsorted(record.frequencies, _SMOOTHING_FACTOR / periods).clip(low + 1, last + 1)

    def energy(spectra: np.ndarray) -> Floats:
        so_far = np.cumsum(np.abs(spectra[..., : high.max()]) ** 2, axis=-1)
        return so_far[..., high - 1] - so_far[..., low - 1]

    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(energy(surface) / energy(record.amplitudes))


def _sample_periods(shortest: float, longest: float) -> Floats:
    """The middles of the parts of a band, which are equally wide in the logarithm of period."""
    edges_and_middles = np.geomspace(shortest, longest, 2 * _SAMPLES_A_BAND + 1)
    return edges_and_middles[1::2]


def amplification_factors(surface: Floats, rock: Floats) -> dict[str, Floats]:
    """The amplification factors of the Italian guidelines (ICMS), for each of `FACTOR_BANDS`.

    FA = ∫Sa_surface dT / ∫Sa_rock dT over the band. Both response spectra have the shape
    (columns, `SPECTRUM_PERIODS`), and the same unit.
    """
    factors = {}
    for name, ends in FACTOR_BANDS.items():
        first, last = np.searchsorted(SPECTRUM_PERIODS, ends)
        band = slice(first, last + 1)
        surface_area = np.trapezoid(surface[:, band], SPECTRUM_PERIODS[band])
        rock_area = np.trapezoid(rock[:, band], SPECTRUM_PERIODS[band])
        factors[name] = surface_area / rock_area
    return factors


def mean_spectral_ratio(surface: Floats, reference: Floats) -> Floats:
    """The geometric mean of the ratio of two response spectra at `SPECTRUM_PERIODS`.

    It is exp(∫ln(Sa_surface/Sa_reference) d ln T / ∫d ln T), so each octave of period counts equally.
    """
    log_periods = np.log(SPECTRUM_PERIODS)
    integral = np.trapezoid(np.log(surface / reference), log_periods)
    return np.exp(integral / np.ptp(log_periods))
