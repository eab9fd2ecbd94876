"""The response of a batch of columns by any method, and its mean over several motions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.response.equivalent_linear import largest_in_column
from microzone.response.surface import PeakMotions


@dataclass(frozen=True)
class SiteResponse:
    """How columns shake under one motion, or in the geometric mean over several.

    Attributes
    ----------
    surface
        The peaks and the response spectrum at the surface.
    layers
        The soil as it was solved, with the stiffness and damping that it has in the earthquake.
    converged
        False where an iteration did not settle, or the stepping was unstable, under some motion.
    strain, stress
        The peaks at the middle of each of `layers`, as a fraction and in kPa. A linear method gives neither.
    spread
        With several motions, the standard deviation of the natural logarithm of each value of `surface`.
    each
        With several motions, the response to each.
    fourier_ratio
        The surface over the rock at `storey_periods`, if the transfer function of `layers` does not give it.
    """

    surface: PeakMotions
    layers: Columns
    converged: Flags
    strain: Floats | None = None
    stress: Floats | None = None
    spread: PeakMotions | None = None
    each: tuple["SiteResponse", ...] = ()
    fourier_ratio: Floats | None = None

    @cached_property
    def peak_strain(self) -> Floats:
        """The largest strain in each column; NaN by a method that gives none."""
        if self.strain is None:
            return np.full(len(self.layers), np.nan)
        return largest_in_column(self.layers, self.strain)


def mean_response(responses: Sequence[SiteResponse]) -> SiteResponse:
    """The geometric mean of the responses of the same columns to several motions."""
    first = responses[0]
    if len(responses) == 1:
        return first
    surfaces = [response.surface for response in responses]
    spreads = [np.log(values).std(axis=0, ddof=1) for values in zip(*surfaces, strict=True)]
    mean = SiteResponse(
        surface=mean_motion(surfaces),
        layers=first.layers,
        converged=np.logical_and.reduce([response.converged for response in responses]),
        spread=PeakMotions(*spreads),
        each=tuple(responses),
    )
    ratios = [response.fourier_ratio for response in responses if response.fourier_ratio is not None]
    if ratios:
        mean = replace(mean, fourier_ratio=geometric_mean(ratios))
    strains = [response.strain for response in responses if response.strain is not None]
    stresses = [response.stress for response in responses if response.stress is not None]
    if not strains:
        return mean
    layers = replace(
        first.layers,
        vs=geometric_mean([response.layers.vs for response in responses]),
        damping=geometric_mean([response.layers.damping for response in responses]),
    )
    return replace(mean, layers=layers, strain=geometric_mean(strains), stress=geometric_mean(stresses))


def mean_motion(motions: Sequence[PeakMotions]) -> PeakMotions:
    """The geometric mean of each peak and of the spectrum."""
    if len(motions) == 1:
        return motions[0]
    return PeakMotions(*(geometric_mean(values) for values in zip(*motions, strict=True)))


def geometric_mean(values: ArrayLike) -> Floats:
    """exp(mean(ln x)) over the first axis.

    >>> round(float(geometric_mean([2.0, 8.0])), 9)
    4.0
    """
    with np.errstate(divide="ignore"):
        return np.exp(np.log(values).mean(axis=0))
