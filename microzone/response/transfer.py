"""The linear transfer function from rock, or from any depth, to the surface."""

import numpy as np
from numpy.typing import ArrayLike

from microzone.arrays import Floats
from microzone.columns import Columns, Medium
from microzone.parallel import over_columns, vector_kernel
from microzone.response.elementary import use_whole_registers
from microzone.response.sublayers import checked_depth, down_to
from microzone.response.waves import UP_IMAGINARY, UP_REAL, delay, descend, times_and_contrasts


def transfer_function(
    columns: Columns, frequencies: ArrayLike, *, within: ArrayLike | None = None
) -> np.ndarray:
    """The damped motion of the surface over that of a rock outcrop.

    The waves are vertical shear waves in horizontal layers on an elastic half-space: Khachiyan (2001),
    equations 2.41–2.46. For one undamped layer of thickness H the modulus is 1/√(cos²β + k²·sin²β), where
    β = 2πfH/Vs and k is the layer's impedance ρ·Vs over that of the rock.

    Parameters
    ----------
    frequencies
        In Hz, none negative.
    within
        A depth in m, or one for each column. The reference is then the motion inside the ground at
        that depth, as a borehole instrument records it.

    Returns
    -------
    Complex array of shape (columns, frequencies).

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame(
    ...     {"borehole": "A", "thickness": [30, None], "vs": [200, 1000], "density": 2000, "damping": 0}
    ... )
    >>> abs(transfer_function(Columns.from_table(table), [200 / 120])).round(6)
    array([[5.]])
    """
    hertz = np.array(frequencies, float, ndmin=1)
    if hertz.ndim != 1 or not (np.isfinite(hertz) & (hertz >= 0)).all():
        raise ValueError("frequencies must be a list of numbers, none negative")
    ground = columns.above_bedrock() if within is None else down_to(columns, checked_depth(columns, within))
    medium = ground.medium
    result = np.empty((len(columns), len(hertz)), complex)

    def fill(first: int, last: int) -> None:
        fill_transfer(first, last, medium, within is not None, hertz, result[first:last])

    over_columns(fill, len(columns))
    return result


@vector_kernel
def fill_transfer(
    first: int, last: int, medium: Medium, within: bool, frequencies: Floats, result: np.ndarray
) -> None:
    """Fill `result`, from its first row on, with the transfer functions of the columns `first:last`.

    The reference is the rock outcrop, or if `within` is true, the motion at the base of the layers.
    """
    waves = np.empty((4, len(frequencies)))
    for column in range(first, last):
        times, contrasts = times_and_contrasts(medium, column)
        if within:
            # Against the motion at a depth, the ground below it acts as a rigid base.
            contrasts[-1] = 0
        descend(times, contrasts, frequencies, waves)
        _surface_over_base(times.sum(), frequencies, waves, result[column - first])


@vector_kernel
def _surface_over_base(travel_time: complex, frequencies: Floats, waves: Floats, result: np.ndarray) -> None:
    """Fill `result` with exp(−iωt)/A, for the travel time t and the scaled up-going wave A at the base.

    The surface moves by 2, and the outcrop by twice the true up-going wave, which is A·exp(iωt).
    """
    use_whole_registers()
    for index in range(len(frequencies)):
        real = waves[UP_REAL, index]
        imaginary = waves[UP_IMAGINARY, index]
        # The reciprocal is written out because complex division has branches, and would not vectorise.
        scale = 1 / (real * real + imaginary * imaginary)
        reciprocal = complex(real * scale, -imaginary * scale)
        result[index] = delay(frequencies[index], travel_time) * reciprocal
