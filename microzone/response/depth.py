"""How one column moves at each depth."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.response.equivalent_linear import peak_strains
from microzone.response.motion import Motion
from microzone.response.transfer import transfer_function


class Loop(NamedTuple):
    """The strain, and the stress in kPa, at a depth in m and at each time in s."""

    depth: float
    time: Floats
    strain: Floats
    stress: Floats


class ColumnMotion(NamedTuple):
    """The `peaks` of `depth_profile`, the Fourier spectrum of the surface, and any stress-strain loop."""

    peaks: dict[str, Floats]
    surface: np.ndarray
    loop: Loop | None = None


def linear_motion(soil: Columns, motion: Motion, scale: float) -> ColumnMotion:
    """How one linear column moves under the motion times `scale`."""
    peaks = (
        {name: scale * values for name, values in depth_profile(soil, motion).items()}
        if soil.counts[0]
        else {}
    )
    return ColumnMotion(peaks, scale * transfer_function(soil, motion.frequencies)[0] * motion.amplitudes)


def depth_profile(soil: Columns, motion: Motion) -> dict[str, Floats]:
    """The peak acceleration in g, displacement in m and strain at the middle of each layer of one column.

    The column is taken as linear. The spectrum at a depth is that of the surface, divided by the transfer
    function from that depth to the surface.
    """
    middles = soil.top + soil.thickness / 2
    only_column = np.zeros(1, np.int64)
    copy_for_each_layer = soil.take(only_column.repeat(len(middles)))
    surface_spectrum = transfer_function(soil, motion.frequencies) * motion.amplitudes
    depth_to_surface = transfer_function(copy_for_each_layer, motion.frequencies, within=middles)
    acceleration, _, displacement = motion.peak_motions(surface_spectrum / depth_to_surface)
    strain = peak_strains(soil.medium, only_column, motion)
    return {"acceleration": acceleration, "displacement": displacement, "strain": strain}
