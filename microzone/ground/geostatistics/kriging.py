"""Ordinary kriging in a moving neighbourhood.

The estimate at a position is Σ wᵢ·zᵢ over its neighbours. With ρ the correlation, the weights solve

    Σⱼ ρᵢⱼ·wⱼ + (nᵢ + pᵢ)·wᵢ − μ = ρᵢ₀    for each neighbour i
    Σⱼ wⱼ = 1

where 0 stands for the position, μ is the Lagrange multiplier, and nᵢ is the nugget plus the point's own error
variance over the sill. Source: Chilès and Delfiner (2012), Geostatistics: Modeling Spatial Uncertainty.

The penalty pᵢ grows without limit towards the rim of the neighbourhood. So a point has no weight left when it
drops out, and the map has no seams. The idea is that of Rivoirard and Romary (2011), Continuity for kriging
with moving neighborhood, Mathematical Geosciences 43. The form is our own, with r the relative distance:

    pᵢ = (1 − ρᵢ₀ + nᵢ) · (r⁴ / (1 − r²))²

The penalty is no real error, so the kriging variance leaves it out:

    σ² = sill · (1 + nugget + μ − Σ wᵢ·ρᵢ₀ − Σ wᵢ²·pᵢ)
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.ground.geostatistics.covariance import Covariance
from microzone.ground.geostatistics.neighbours import DataPoints, Neighbourhoods
from microzone.parallel import kernel, vector_kernel

# Far from all points, each neighbour keeps up to this weight when negative weights are removed.
_LEAST_WEIGHT = 0.003
# That least weight is nothing at a point, and half of its full value at this distance in m from the nearest.
_LEAST_WEIGHT_DISTANCE = 50.0
# This keeps a weight above zero, and the kriging matrix of coincident points regular.
_TINY = 1e-12


class KrigingSolution(NamedTuple):
    """The solved kriging system of each position.

    Attributes
    ----------
    neighbourhoods
        The data points around each position.
    weights
        Their weights, shape (positions, neighbours). Each row sums to 1, or is 0 if no neighbour has a value.
    variance
        The kriging variance at each position, with the nugget.
    """

    neighbourhoods: Neighbourhoods
    weights: Floats
    variance: Floats

    def without_negative_weights(self) -> "KrigingSolution":
        """Return a solution whose means stay between the least and the greatest value of the neighbours.

        Negative weights become 0, every neighbour gains a small weight, and the sum is brought back to 1. The
        small weight lets a property that few logs give fade in smoothly. The rule is our own.
        """
        nearest = self.neighbourhoods.distance.min(axis=1, keepdims=True)
        least_weight = _LEAST_WEIGHT * nearest / (nearest + _LEAST_WEIGHT_DISTANCE) + _TINY
        taper = (1 - self.neighbourhoods.relative_distance) ** 2
        weights = np.maximum(self.weights, 0) + taper * least_weight
        return self._replace(weights=weights / weights.sum(axis=1, keepdims=True))

    def mean(self, values: Floats) -> Floats:
        """Return the weighted mean at each position of `values`, shape (points,) or (points, quantities).

        Neighbours with NaN are left out. The mean is NaN if no neighbour has a value.
        """
        count = len(self.weights)
        on_one_level = values.reshape(len(values), 1, -1)
        means = self.mean_by_level(on_one_level, np.arange(count), np.zeros(count, int))
        return means.reshape(count, *values.shape[1:])

    def mean_by_level(self, values: Floats, position: Integers, level: Integers) -> Floats:
        """Return the weighted means of `values`, shape (points, levels, quantities), on chosen levels.

        Row k of the result is for `position[k]` and `level[k]`. Neighbours with NaN are left out.
        """
        means = np.empty((len(position), values.shape[2]))
        # Arrays of any other type or layout would make the kernel compile again.
        values = np.require(values, float, ["C", "W"])
        position = np.ascontiguousarray(position, np.int64)
        level = np.ascontiguousarray(level, np.int64)
        _fill_means(self.neighbourhoods.points, self.weights, values, position, level, means)
        return means

    def heaviest_neighbour(self) -> Integers:
        """Return the data point that has the greatest weight at each position."""
        positions = np.arange(len(self.weights))
        return self.neighbourhoods.points[positions, self.weights.argmax(axis=1)]

    def vote(self, codes: Integers, position: Integers, level: Integers) -> Integers:
        """Return the category that has the greatest total weight, at each `position[k]` and `level[k]`.

        `codes` has the shape (points, levels). The code −1, for not known, is a category like any other.
        """
        if codes.min() == codes.max():
            return np.full(len(position), codes.max(), np.int32)
        winners = np.empty(len(position), np.int32)
        # The last entry of the tally is that of the code −1.
        tally = np.zeros(codes.max() + 2)
        codes = np.ascontiguousarray(codes, np.int64)
        position = np.ascontiguousarray(position, np.int64)
        level = np.ascontiguousarray(level, np.int64)
        _fill_votes(self.neighbourhoods.points, self.weights, codes, position, level, tally, winners)
        return winners


def krige(
    points: DataPoints,
    neighbourhoods: Neighbourhoods,
    covariance: Covariance,
    error_variance: Floats | float = 0.0,
) -> KrigingSolution:
    """Solve the kriging system of each position, as the head of this module gives it.

    `error_variance` is that of each point's own measurement. It is infinite for a point that has no value.
    """
    nugget = float(covariance.nugget)
    sill = float(covariance.sill)
    noise = np.full(len(points), nugget) + error_variance / sill
    weights = np.zeros(neighbourhoods.points.shape)
    variance_in_sills = np.empty(len(weights))
    _fill_weights(
        points.xy,
        noise,
        neighbourhoods.points,
        neighbourhoods.distance,
        neighbourhoods.relative_distance,
        Covariance._make(map(float, covariance)),
        weights,
        variance_in_sills,
    )
    variance = sill * (np.maximum(variance_in_sills, 0) + nugget)
    return KrigingSolution(neighbourhoods, weights, variance)


@kernel
def _correlation(distance: float, covariance: Covariance) -> float:
    """Return `Covariance.correlation` of one distance plus the local part, for compiled code to call."""
    in_ranges = distance / covariance.range
    correlation = (1 + covariance.smoothness * in_ranges) * np.exp(-in_ranges)
    if distance < covariance.local_range:
        in_local_ranges = distance / covariance.local_range
        correlation += covariance.local_variance * (1 - 1.5 * in_local_ranges + 0.5 * in_local_ranges**3)
    return correlation


@kernel
def _fill_weights(
    xy: Floats,
    noise: Floats,
    neighbours: Integers,
    distance: Floats,
    relative_distance: Floats,
    covariance: Covariance,
    weights: Floats,
    variance: Floats,
) -> None:
    """Fill `weights`, and `variance` in sills and without the nugget.

    With K the matrix of the system, K·a = ρ₀ and K·b = 1 are solved. Then μ = (1 − Σa) / Σb and w = a + μ·b.
    """
    at_no_distance = 1 + covariance.local_variance
    size = neighbours.shape[1]
    matrix = np.empty((size, size))
    right_sides = np.empty((2, size))
    slot_of_row = np.empty(size, np.int64)
    to_position = np.empty(size)
    penalty = np.empty(size)
    for position in range(len(neighbours)):
        # Each neighbour that has a value and lies inside the rim adds a row to the lower triangle.
        rows = 0
        for slot in range(size):
            point = neighbours[position, slot]
            relative = relative_distance[position, slot]
            if relative >= 1 or not np.isfinite(noise[point]):
                continue
            for column in range(rows):
                other = neighbours[position, slot_of_row[column]]
                apart = np.sqrt((xy[point, 0] - xy[other, 0]) ** 2 + (xy[point, 1] - xy[other, 1]) ** 2)
                matrix[rows, column] = _correlation(apart, covariance)
            to_position[rows] = _correlation(distance[position, slot], covariance)
            growth = (relative**4 / (1 - relative**2)) ** 2
            penalty[rows] = (at_no_distance - to_position[rows] + noise[point]) * growth
            matrix[rows, rows] = at_no_distance + noise[point] + penalty[rows] + _TINY
            right_sides[0, rows] = to_position[rows]
            right_sides[1, rows] = 1.0
            slot_of_row[rows] = slot
            rows += 1

        variance[position] = at_no_distance
        if rows == 0:
            continue
        _solve_by_cholesky(matrix, right_sides, rows)
        multiplier = (1 - right_sides[0, :rows].sum()) / right_sides[1, :rows].sum()
        variance[position] += multiplier
        for row in range(rows):
            weight = right_sides[0, row] + multiplier * right_sides[1, row]
            weights[position, slot_of_row[row]] = weight
            variance[position] -= weight * (to_position[row] + weight * penalty[row])


@vector_kernel
def _solve_by_cholesky(matrix: Floats, right_sides: Floats, rows: int) -> None:
    """Replace two right-hand sides by their solutions, and the lower triangle by its Cholesky factor L.

    The diagonal of L is stored as its reciprocal, which saves divisions.
    """
    for row in range(rows):
        # Factorise this row.
        for column in range(row + 1):
            remainder = matrix[row, column]
            for inner in range(column):
                remainder -= matrix[row, inner] * matrix[column, inner]
            if column < row:
                matrix[row, column] = remainder * matrix[column, column]
            else:
                matrix[row, column] = 1 / np.sqrt(remainder)
        # Substitute forwards, through L.
        for side in range(2):
            remainder = right_sides[side, row]
            for inner in range(row):
                remainder -= matrix[row, inner] * right_sides[side, inner]
            right_sides[side, row] = remainder * matrix[row, row]
    # Substitute backwards, through the transpose of L.
    for row in range(rows - 1, -1, -1):
        for side in range(2):
            right_sides[side, row] *= matrix[row, row]
            for inner in range(row):
                right_sides[side, inner] -= matrix[row, inner] * right_sides[side, row]


@kernel
def _fill_means(
    neighbours: Integers, weights: Floats, values: Floats, positions: Integers, level: Integers, means: Floats
) -> None:
    """Fill `means` for `KrigingSolution.mean_by_level`."""
    for row in range(len(positions)):
        position = positions[row]
        for quantity in range(values.shape[2]):
            weighted_sum = 0.0
            total_weight = 0.0
            for slot in range(neighbours.shape[1]):
                value = values[neighbours[position, slot], level[row], quantity]
                if not np.isnan(value):
                    weighted_sum += weights[position, slot] * value
                    total_weight += weights[position, slot]
            means[row, quantity] = weighted_sum / total_weight


@kernel
def _fill_votes(
    neighbours: Integers,
    weights: Floats,
    codes: Integers,
    positions: Integers,
    level: Integers,
    tally: Floats,
    winners: Integers,
) -> None:
    """Fill `winners` for `KrigingSolution.vote`. `tally` is working space, all zero before and after."""
    for row in range(len(positions)):
        position = positions[row]
        greatest = -1.0
        for slot in range(neighbours.shape[1]):
            code = codes[neighbours[position, slot], level[row]]
            tally[code] += weights[position, slot]
            if tally[code] > greatest:
                greatest = tally[code]
                winners[row] = code
        for slot in range(neighbours.shape[1]):
            code = codes[neighbours[position, slot], level[row]]
            tally[code] = 0.0
