"""The transfer function of the mesh itself while no spring yields, with its lumped masses and time steps.

Its difference from the exact transfer function is the whole error of the stepping in weak shaking.
"""

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.parallel import vector_kernel
from microzone.response.elementary import use_whole_registers
from microzone.response.nonlinear.mesh import Mesh
from microzone.response.strength import shear_modulus

# A frequency of 0 is replaced by this one, in Hz, at which any column moves as one body.
_LOWEST_FREQUENCY = 1e-5


class MeshTransfer:
    """The surface motion of a mesh's columns over that of the outcrop, at `frequencies` in Hz."""

    def __init__(self, mesh: Mesh, frequencies: Floats, time_step: float) -> None:
        self._mesh = mesh
        self._mass = mesh.mass
        self._impedance = mesh.base_impedance
        self._flexibility = mesh.length / (shear_modulus(mesh.elements) * mesh.relaxation.unrelaxed)

        omega = 2 * np.pi * np.maximum(frequencies, _LOWEST_FREQUENCY)
        self._omega = omega
        # Central differences and the trapezoidal rule each see a slightly different frequency.
        self._acceleration = -((2 / time_step * np.sin(omega * time_step / 2)) ** 2)
        self._velocity = 1j * np.sin(omega * time_step) / time_step
        self._relaxing_frequency = np.tan(omega * time_step / 2) / (np.pi * time_step)

    def of(self, columns: slice) -> np.ndarray:
        """The transfer functions of some columns, shape (columns, frequencies)."""
        offsets = self._mesh.elements.offsets[columns.start : columns.stop + 1]
        _, share, slow, fast = self._mesh.relaxation
        base = np.empty((len(offsets) - 1, 4, len(self._omega)))
        _fill_base(
            offsets,
            self._mass,
            self._flexibility,
            share,
            slow,
            fast,
            self._acceleration,
            self._relaxing_frequency,
            base,
        )
        displacement = base[:, 0] + 1j * base[:, 1]
        stress = base[:, 2] + 1j * base[:, 3]
        outcrop_velocity = self._velocity * displacement + stress / self._impedance[columns, None]
        return self._acceleration / (1j * self._omega) / outcrop_velocity


@vector_kernel
def _fill_base(
    offsets: Integers,
    mass: Floats,
    flexibility: Floats,
    share: Floats,
    slow_frequency: Floats,
    fast_frequency: Floats,
    acceleration: Floats,
    frequencies: Floats,
    base: Floats,
) -> None:
    """Go down each column from a surface that moves by 1, to the displacement and the stress at its base.

    `base` has for each column the real and the imaginary part of the first, and then those of the second.
    """
    use_whole_registers()
    for column in range(len(base)):
        first = offsets[column]
        slow_lag = frequencies / slow_frequency[first]
        fast_lag = frequencies / fast_frequency[first]
        following_real = 1 / (1 + slow_lag**2) + 1 / (1 + fast_lag**2)
        following_imaginary = -slow_lag / (1 + slow_lag**2) - fast_lag / (1 + fast_lag**2)
        state = base[column]
        state[:] = 0
        state[0] = 1
        for element in range(first, offsets[column + 1]):
            half_mass = mass[element] / 2
            relaxing = share[element]
            at_rest = flexibility[element]
            for index in range(len(frequencies)):
                displacement = complex(state[0, index], state[1, index])
                stress = complex(state[2, index], state[3, index])
                inertia = half_mass * acceleration[index]
                real = 1 - relaxing * following_real[index]
                imaginary = -relaxing * following_imaginary[index]
                # The reciprocal is written out because complex division would not vectorise.
                size = at_rest / (real * real + imaginary * imaginary)
                stress += inertia * displacement
                displacement += stress * complex(size * real, -size * imaginary)
                stress += inertia * displacement
                state[0, index] = displacement.real
                state[1, index] = displacement.imag
                state[2, index] = stress.real
                state[3, index] = stress.imag
