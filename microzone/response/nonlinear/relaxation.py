"""Small-strain damping that hardly depends on frequency, by two mechanisms of relaxation.

Each mechanism follows the hysteretic stress with a lag, and takes a share y of it away:

    τ = A·τ_hysteretic·[1 − y/(1 + i·f/f₁) − y/(1 + i·f/f₂)]

The damping is level from f₁/2 to 2·f₂. A keeps the soil's own modulus at the column's first mode. Since the
mechanisms act on stress and not on strain, they do not stiffen soil that has yielded.
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats

# f₁ is the frequency of the first mode, within these in Hz, and f₂ is this many times as high.
_SLOW_FREQUENCIES = (0.3, 2.5)
_FREQUENCY_RATIO = 10
# Between the two, the imaginary part of the bracket is this multiple of y, and the real part is 1 − y.
_LOSS_A_SHARE = 0.58
# The mechanisms cannot give more damping than this.
_GREATEST_DAMPING = 0.1


class Relaxation(NamedTuple):
    """A, y, and f₁ and f₂ in Hz, for each of some layers."""

    unrelaxed: Floats
    share: Floats
    slow_frequency: Floats
    fast_frequency: Floats


def relaxation_for(damping: Floats, first_mode: Floats) -> Relaxation:
    """The mechanisms that give layers this damping, in columns with this first frequency in Hz."""
    loss = 2 * np.minimum(damping, _GREATEST_DAMPING)
    share = loss / (_LOSS_A_SHARE + loss)
    slow = np.clip(first_mode, *_SLOW_FREQUENCIES)
    fast = _FREQUENCY_RATIO * slow
    matched = np.clip(first_mode, slow, fast)
    relaxed = 1 - share / (1 + 1j * matched / slow) - share / (1 + 1j * matched / fast)
    return Relaxation(1 / np.abs(relaxed), share, slow, fast)
