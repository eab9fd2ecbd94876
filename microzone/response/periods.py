"""Natural periods of soil that is free at the top and fixed at bedrock.

Equation numbers are those of Khachiyan (2001), section 2.4. Layer k has the thickness Hₖ in m, the velocity
Vₖ in m/s and the density ρₖ in kg/m³.
"""

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns, Medium
from microzone.parallel import over_columns, vector_kernel
from microzone.response.elementary import small_sine_cosine, use_whole_registers

# So many frequencies are tried at once in a bracket.
_TRIALS = 32
# A bracket that holds one mode is narrowed to this fraction of its frequency, and then interpolated.
_WIDTH_FOR_ONE_MODE = 3e-5
# A bracket that still holds several modes at this fraction cannot be narrowed further.
_LEAST_WIDTH = 1e-13
# This keeps the interpolation defined where both displacements are zero.
_TINY = 1e-300


def natural_periods(columns: Columns, modes: int = 3) -> Floats:
    """The exact undamped periods in seconds, shape (columns, modes); 0 on bare rock.

    They are those at which a free vibration of the soil has no displacement at bedrock: Khachiyan (2001),
    equations 2.10 and 2.11. For one layer of thickness H they are 4H/Vs over 1, 3, 5 and so on.
    For a column that ends with its log, short of bedrock, they are lower bounds.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"borehole": "A", "thickness": [30, None], "vs": [200, 1000]})
    >>> natural_periods(Columns.from_table(table)).round(6)
    array([[0.6 , 0.2 , 0.12]])
    """
    if modes < 1:
        raise ValueError("modes must be 1 or more")
    return periods_of_modes(columns, range(1, modes + 1))


def periods_of_modes(columns: Columns, modes: range) -> Floats:
    """The exact periods in seconds of consecutive modes, which count from 1; shape (columns, modes)."""
    periods = np.zeros((len(columns), len(modes)))
    over_columns(_fill_periods, len(columns), columns.above_bedrock().medium, modes.start, periods)
    return periods


def travel_time_period(columns: Columns) -> Floats:
    """The quarter-wavelength estimate of the first period, T = 4·Σ(Hₖ/Vₖ) in s (2.18a).

    It may be longer or shorter than the exact period.
    """
    soil = columns.above_bedrock()
    return 4 * soil.total(soil.thickness / soil.vs)


def rayleigh_period(columns: Columns) -> Floats:
    """Rayleigh's energy estimate of the first period in s, with a quarter cosine as the mode shape (2.18).

        T = 4H·√(Σρₖ·(Hₖ + sₖ) / Σρₖ·Vₖ²·(Hₖ − sₖ)),    sₖ = (H/π)·[sin(π·hₖ/H) − sin(π·hₖ₋₁/H)]

    H is the depth of bedrock, and hₖ that of the base of layer k. It never exceeds the exact period.
    """
    soil = columns.above_bedrock()
    wavenumber = np.pi / soil.depth[soil.owner]
    sine_at_base = np.sin(wavenumber * (soil.top + soil.thickness))
    sine_at_top = np.sin(wavenumber * soil.top)
    shape_term = (sine_at_base - sine_at_top) / wavenumber
    mass = soil.total(soil.density * (soil.thickness + shape_term))
    stiffness = soil.total(soil.density * soil.vs**2 * (soil.thickness - shape_term))
    # Bare rock has neither mass nor stiffness, and a period of 0.
    stiffness = np.where(soil.counts > 0, stiffness, 1)
    return 4 * soil.depth * np.sqrt(mass / stiffness)


@vector_kernel
def _fill_periods(first: int, last: int, medium: Medium, lowest_mode: int, periods: Floats) -> None:
    """Fill the rows `first:last` of `periods`, leaving those of bare rock as they are."""
    work = np.empty((4, _TRIALS))
    for column in range(first, last):
        layers = slice(medium.offsets[column], medium.offsets[column + 1])
        times = medium.thickness[layers] / medium.vs[layers]
        impedances = medium.density[layers] * medium.vs[layers]
        if len(times):
            for place in range(periods.shape[1]):
                periods[column, place] = 1 / _natural_frequency(times, impedances, lowest_mode + place, work)


@vector_kernel
def _natural_frequency(times: Floats, impedances: Floats, mode: int, work: Floats) -> float:
    """The frequency in Hz of a mode, counted from 1, from the layers' travel times and impedances.

    A bracket is narrowed by counting the modes below trial frequencies. Unlike a search for changes of
    sign, that cannot skip two modes that lie close together.
    """
    trials = work[0]
    modes_below = work[1]
    displacement = work[2]
    stress = work[3]
    low = 0.0
    # A boundary shifts the phase by less than a quarter turn, which bounds the mode from above.
    high = (mode + len(times) / 2) / (2 * times.sum())
    while True:
        step = (high - low) / (_TRIALS - 1)
        for trial in range(len(trials)):
            trials[trial] = low + trial * step
        _count_modes(times, impedances, trials, modes_below, displacement, stress)
        upper = 1
        while upper < _TRIALS - 1 and modes_below[upper] < mode:
            upper += 1
        low = trials[upper - 1]
        high = trials[upper]

        holds_one_mode = modes_below[upper] - modes_below[upper - 1] == 1
        width = _WIDTH_FOR_ONE_MODE if holds_one_mode else _LEAST_WIDTH
        # The test is written so that a step of NaN also ends the search.
        if not step > width * high:
            at_low = abs(displacement[upper - 1])
            at_high = abs(displacement[upper])
            return low + step * at_low / (at_low + at_high + _TINY)


@vector_kernel
def _count_modes(
    times: Floats,
    impedances: Floats,
    frequencies: Floats,
    nodes: Floats,
    displacement: Floats,
    stress: Floats,
) -> None:
    """Count the nodes of the free vibration, which by Sturm's theorem are the modes below each frequency.

    The displacement u starts at 1, and the stress at 0. With s the stress over ωρV, a layer of phase
    a = ωH/V turns (u, s) into (u·cos a + s·sin a, s·cos a − u·sin a) (2.10). On return, `displacement` is
    that at bedrock, apart from its sign.
    """
    use_whole_registers()
    for trial in range(len(frequencies)):
        nodes[trial] = 0.0
        displacement[trial] = 1.0
        stress[trial] = 0.0
    for layer in range(len(times)):
        contrast = impedances[max(layer - 1, 0)] / impedances[layer]
        round_trip = 2 * times[layer]
        for trial in range(len(frequencies)):
            # Each whole half turn holds one node and only flips the signs, so it is counted and dropped.
            half_turns = frequencies[trial] * round_trip
            whole = np.floor(half_turns)
            # The polynomials need an angle near zero: sin(a − π/2) is −cos a, and cos(a − π/2) is sin a.
            minus_cosine, sine = small_sine_cosine(np.pi * (half_turns - whole - 0.5))
            at_top = displacement[trial]
            stress_at_top = stress[trial] * contrast
            at_base = stress_at_top * sine - at_top * minus_cosine
            displacement[trial] = at_base
            stress[trial] = -at_top * sine - stress_at_top * minus_cosine
            changes_sign = (at_top > 0) != (at_base > 0)
            nodes[trial] += whole + (1.0 if changes_sign else 0.0)
