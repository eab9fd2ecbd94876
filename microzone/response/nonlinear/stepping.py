"""Carrying chains of masses through time, by central differences.

In each step an element strains by the difference of the velocities at its ends, and a mass is accelerated
by the difference of the stresses on it. The mass at the base also rests on a dashpot ρ·Vs, whose far end
moves with the rock outcrop (Joyner and Chen 1975). That lets the down-going wave leave.

Several columns are laid end to end in one row of *slots*. A slot holds a mass and the element under it. The
last slot of each column has an element with no stiffness, which parts it from the next. Every slot does the
same arithmetic, so the loops vectorise and no column's result depends on the others.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.parallel import kernel
from microzone.response.elementary import use_whole_registers
from microzone.response.nonlinear.mesh import Mesh
from microzone.response.nonlinear.springs import SPRINGS, YIELD_STRAINS, spring_weights

_YIELD_STRAINS = YIELD_STRAINS.astype(np.float32)
_ZERO = np.float32(0)
# The elements of so many slots lie together in a block, which is a flat array of rows. These are the places
# where the rows start. First come those that change in time:
_LANES = 32
_STRAIN_STEP = 0
_STRAIN = _LANES
_STRESS = 2 * _LANES
_PEAK_STRAIN = 3 * _LANES
_PEAK_STRESS = 4 * _LANES
_SECANT_MODULUS = 5 * _LANES
_MASING_SHARE = 6 * _LANES
_SLOW_STRESS = 7 * _LANES
_FAST_STRESS = 8 * _LANES
_EXCESS = 9 * _LANES
# Then the constants:
_RELAXING_SHARE = 10 * _LANES
_SLOW_RATE = 11 * _LANES
_FAST_RATE = 12 * _LANES
_CAP = 13 * _LANES
_STRAIN_A_VELOCITY = 14 * _LANES
_UNRELAXED = 15 * _LANES
# And then three groups, each with a row for every spring:
_SPRING_STRAINS = 16 * _LANES
_SPRING_MODULI = _SPRING_STRAINS + SPRINGS * _LANES
_SHARE_WEIGHTS = _SPRING_MODULI + SPRINGS * _LANES
_ROWS = 16 + 3 * SPRINGS


class Shaken(NamedTuple):
    """Each element's peak strain and peak stress in kPa, and their histories, shape (watched, steps)."""

    peak_strain: Floats
    peak_stress: Floats
    strain: np.ndarray
    stress: np.ndarray


def shake(
    mesh: Mesh, columns: slice, scale: Floats, outcrop: np.ndarray, time_step: float, watched: Integers
) -> Shaken:
    """Shake some of the mesh's columns by the velocity of the `outcrop` in m/s, times each one's `scale`.

    `watched` are the elements whose histories are kept, counted from the first of these columns.
    """
    offsets = mesh.elements.offsets[columns.start : columns.stop + 1]
    elements = slice(offsets[0], offsets[-1])
    owner = mesh.elements.owner[elements] - columns.start
    slots = np.arange(len(owner)) + owner
    bases = offsets[1:] - offsets[0] + np.arange(len(scale))
    slot_count = (bases[-1] // _LANES + 1) * _LANES

    mass = np.zeros(slot_count)
    mass[slots] += mesh.mass[elements] / 2
    mass[slots + 1] += mesh.mass[elements] / 2
    dashpot = np.zeros(slot_count)
    dashpot[bases] = mesh.base_impedance[columns]
    inertia = mass / time_step + dashpot / 2
    gain = np.divide(1, inertia, out=np.zeros(slot_count), where=inertia > 0)
    drive = np.zeros(slot_count)
    drive[bases] = scale
    masses = np.array([1 - dashpot * gain, gain, dashpot * gain * drive], np.float32)

    blocks = _blocks(mesh, elements, slots, slot_count, time_step)
    histories = np.empty((2, len(watched), len(outcrop)), np.float32)
    # Slot i has velocity[i] and stress[i + 1]. The spare values stand for what lies beyond the ends.
    velocity, stress = np.zeros((2, slot_count + 1), np.float32)
    _step_through(blocks, masses, velocity, stress, outcrop, slots[watched], histories)

    def by_element(row: int) -> Floats:
        return blocks[:, row : row + _LANES].ravel()[slots].astype(float)

    return Shaken(by_element(_PEAK_STRAIN), by_element(_PEAK_STRESS), *histories)


def _blocks(mesh: Mesh, elements: slice, slots: Integers, slot_count: int, time_step: float) -> np.ndarray:
    """The elements at rest, shape (blocks, values)."""
    unrelaxed, share, slow_frequency, fast_frequency = (values[elements] for values in mesh.relaxation)
    constants = {
        _STRAIN_A_VELOCITY: time_step / mesh.length[elements],
        _UNRELAXED: unrelaxed,
        _RELAXING_SHARE: share,
        # These rates advance the mechanisms by the trapezoidal rule.
        _SLOW_RATE: 1 / (1 + 1 / (np.pi * slow_frequency * time_step)),
        _FAST_RATE: 1 / (1 + 1 / (np.pi * fast_frequency * time_step)),
        _CAP: mesh.cap[elements],
        _SPRING_MODULI: spring_weights(mesh.backbone[elements]).T,
        _SHARE_WEIGHTS: spring_weights(mesh.masing_share[elements]).T,
    }
    rows = np.zeros((_ROWS, slot_count), np.float32)
    for place, values in constants.items():
        first_row = place // _LANES
        rows[first_row : first_row + len(np.atleast_2d(values)), slots] = values
    by_block = rows.reshape(_ROWS, -1, _LANES).transpose(1, 0, 2)
    return np.ascontiguousarray(by_block.reshape(-1, _ROWS * _LANES))


def _stepping_kernel(function: Callable) -> Any:
    """Compile a kernel whose sums keep their order, and which takes every value to be a number.

    It may make no array, and so need not count the references to those that it is given.
    """
    return kernel(function, fastmath={"contract", "nnan", "nsz"}, _nrt=False)


@_stepping_kernel
def _step_through(
    blocks: np.ndarray,
    masses: np.ndarray,
    velocity: np.ndarray,
    stress: np.ndarray,
    outcrop: np.ndarray,
    watched: Integers,
    histories: np.ndarray,
) -> None:
    """Take a step for each velocity of the `outcrop`, and fill in the strain and stress of `watched` slots.

    A mass's new velocity is masses[0]·its old one + masses[1]·the net stress + masses[2]·the outcrop's.
    """
    use_whole_registers()
    for step in range(len(outcrop)):
        for number in range(len(blocks)):
            block = blocks[number]
            own_velocity = velocity[number * _LANES :]
            own_stress = stress[number * _LANES + 1 :]
            for lane in range(_LANES):
                shearing = own_velocity[lane + 1] - own_velocity[lane]
                block[_STRAIN_STEP + lane] = shearing * block[_STRAIN_A_VELOCITY + lane]
            if _strain_block(block):
                _remember_peaks(block)
            for lane in range(_LANES):
                own_stress[lane] = block[_STRESS + lane]
        for slot in range(masses.shape[1]):
            net_stress = stress[slot + 1] - stress[slot]
            driven = masses[1, slot] * net_stress + masses[2, slot] * outcrop[step]
            velocity[slot] = masses[0, slot] * velocity[slot] + driven
        for place in range(len(watched)):
            slot = watched[place]
            histories[0, place, step] = blocks[slot // _LANES, _STRAIN + slot % _LANES]
            histories[1, place, step] = stress[slot + 1]


@_stepping_kernel
def _strain_block(block: np.ndarray) -> bool:
    """Strain one block's elements by a step. Return whether any went beyond its peak."""
    use_whole_registers()
    for lane in range(_LANES):
        strain_step = block[_STRAIN_STEP + lane]
        strain = block[_STRAIN + lane] + strain_step
        block[_STRAIN + lane] = strain

        of_springs = _ZERO
        for spring in range(SPRINGS):
            place = spring * _LANES + lane
            stretched = block[_SPRING_STRAINS + place] + strain_step
            elastic_strain = min(max(stretched, -_YIELD_STRAINS[spring]), _YIELD_STRAINS[spring])
            block[_SPRING_STRAINS + place] = elastic_strain
            of_springs += block[_SPRING_MODULI + place] * elastic_strain

        # Beyond its peak an element is on its backbone, where the springs alone give the stress.
        excess = _raise_peak(block, _PEAK_STRAIN + lane, strain)
        block[_EXCESS + lane] = excess
        of_secant = block[_SECANT_MODULUS + lane] * strain
        within_loop = of_secant + block[_MASING_SHARE + lane] * (of_springs - of_secant)
        hysteretic = of_springs if excess > _ZERO else within_loop

        slow = block[_SLOW_STRESS + lane]
        fast = block[_FAST_STRESS + lane]
        slow_change = block[_SLOW_RATE + lane] * (hysteretic - slow)
        fast_change = block[_FAST_RATE + lane] * (hysteretic - fast)
        slow += slow_change
        fast += fast_change
        block[_SLOW_STRESS + lane] = slow + slow_change
        block[_FAST_STRESS + lane] = fast + fast_change
        relaxed = hysteretic - block[_RELAXING_SHARE + lane] * (slow + fast)

        cap = block[_CAP + lane]
        total = min(max(block[_UNRELAXED + lane] * relaxed, -cap), cap)
        block[_STRESS + lane] = total
        _raise_peak(block, _PEAK_STRESS + lane, total)

    new_peaks = 0
    for lane in range(_LANES):
        new_peaks += block[_EXCESS + lane] > _ZERO
    return new_peaks > 0


@_stepping_kernel
def _raise_peak(block: np.ndarray, place: int, value: np.float32) -> np.float32:
    """Raise the peak at a place to the size of a value, and return by how much it rose.

    A plain `max` would be compiled to a conditional store, which some processors do ten times slower.
    """
    excess = max(abs(value) - block[place], _ZERO)
    block[place] += excess
    return excess


@_stepping_kernel
def _remember_peaks(block: np.ndarray) -> None:
    """Give each element of a block the secant modulus and the F of its largest strain so far."""
    use_whole_registers()
    for lane in range(_LANES):
        peak_strain = max(block[_PEAK_STRAIN + lane], _YIELD_STRAINS[0])
        stress = _ZERO
        share = _ZERO
        for spring in range(SPRINGS):
            elastic_strain = min(peak_strain, _YIELD_STRAINS[spring])
            stress += block[_SPRING_MODULI + spring * _LANES + lane] * elastic_strain
            share += block[_SHARE_WEIGHTS + spring * _LANES + lane] * elastic_strain
        block[_SECANT_MODULUS + lane] = stress / peak_strain
        block[_MASING_SHARE + lane] = share
