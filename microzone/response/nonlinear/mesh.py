"""Columns as chains of lumped masses, joined by elements that a wave crosses in one time step.

Explicit stepping is most accurate, and just stable, when every element takes one step to cross. So the
elements ignore the boundaries of the layers, and a thin layer never shortens the step. An element that spans
a boundary has the mass of its pieces, and their flexibility in series.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats, Integers, ranks_within
from microzone.columns import Columns
from microzone.response.curves import SoilCurves, curves_for
from microzone.response.equivalent_linear import largest_in_column, sublayers
from microzone.response.nonlinear.relaxation import Relaxation, relaxation_for
from microzone.response.nonlinear.springs import YIELD_STRAINS, masing_share, possible_backbone
from microzone.response.strength import CurvesWithStrength, shear_modulus, shear_strength

# In s. It gives eight elements to a wavelength at 25 Hz.
TIME_STEP = 0.005
# A wave takes at least this many steps to cross an element. The margin keeps the stepping stable.
_LEAST_CROSSING = 1.01
# A layer that overlaps an element by less than this fraction of it is only rounded into it.
_LEAST_OVERLAP = 1e-9


class Mesh(NamedTuple):
    """The elements of some columns, all of which have soil.

    Attributes
    ----------
    at_rest
        The sublayers of the equivalent-linear method, with the Vs and damping of their curves at no strain.
    elements
        The same ground with a layer for each element.
    length
        The length in m over which each element strains. It is its thickness, unless the whole column is
        crossed within one step: that is lengthened, which keeps its stress and its strain.
    backbone, masing_share
        The stress in kPa and the F of `springs` at each yield strain, shape (elements, springs).
    cap
        The stress in kPa that an element may not exceed.
    """

    at_rest: Columns
    elements: Columns
    length: Floats
    backbone: Floats
    masing_share: Floats
    cap: Floats
    relaxation: Relaxation

    @property
    def mass(self) -> Floats:
        """The mass of each element in t/m², so that stresses in kPa give accelerations in m/s²."""
        return self.elements.density * self.elements.thickness / 1000

    @property
    def base_impedance(self) -> Floats:
        """The dashpot under each column, ρ·Vs of its half-space, in kPa·s/m."""
        return self.elements.bedrock_density * self.elements.bedrock_vs / 1000


def mesh_of(columns: Columns, tables: Mapping[str, SoilCurves], k0: float) -> Mesh:
    """Cut the soil of columns into elements, and give each the hysteresis of its curves and strength."""
    soil = sublayers(columns)
    modulus_ratio, damping = curves_for(soil, tables, k0).at(np.zeros(len(soil.vs)))
    at_rest = replace(soil, vs=soil.vs * np.sqrt(modulus_ratio), damping=damping)

    travel_time = at_rest.total(at_rest.thickness / at_rest.vs)
    first_mode = 1 / (4 * travel_time)
    stiffest = relaxation_for(largest_in_column(soil, damping), first_mode).unrelaxed
    least_time = _LEAST_CROSSING * TIME_STEP * np.sqrt(stiffest)
    counts = np.maximum(travel_time // least_time, 1).astype(np.int64)
    pieces, layer, element = _pieces(soil, at_rest.thickness / at_rest.vs, counts)
    piece_backbone, piece_share = _hysteresis(pieces, tables, k0)

    first_pieces = np.flatnonzero(np.diff(element, prepend=-1))

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values, first_pieces)

    thickness = total(pieces.thickness)
    flexibility = pieces.thickness[:, None] / piece_backbone
    element_flexibility = total(flexibility)
    # An element takes its name and its strength from its thickest piece.
    main_piece = np.lexsort((-pieces.thickness, element))[first_pieces]
    cap = shear_strength(pieces).cap[main_piece]
    backbone = possible_backbone(np.minimum(thickness[:, None] / element_flexibility, cap[:, None]))

    density = total(pieces.density * pieces.thickness) / thickness
    vs = np.sqrt(1000 * backbone[:, 0] / YIELD_STRAINS[0] / density)
    element_damping = total(damping[layer] * flexibility[:, 0]) / element_flexibility[:, 0]
    elements = replace(pieces, properties={}).with_layers(
        main_piece, counts, thickness=thickness, vs=vs, density=density, damping=element_damping
    )
    relaxation = relaxation_for(element_damping, first_mode[elements.owner])
    stable_length = (_LEAST_CROSSING * TIME_STEP * vs) ** 2 * relaxation.unrelaxed / thickness
    share = total(piece_share * flexibility) / element_flexibility
    return Mesh(at_rest, elements, np.maximum(thickness, stable_length), backbone, share, cap, relaxation)


def _pieces(soil: Columns, layer_time: Floats, counts: Integers) -> tuple[Columns, Integers, Integers]:
    """Cut the layers where `counts` elements of equal travel time meet.

    Returns the pieces as columns, and the number of the layer and of the element in which each lies.
    """
    elements_a_second = (counts / soil.total(layer_time))[soil.owner]
    top = soil.sum_above(layer_time) * elements_a_second
    span = layer_time * elements_a_second
    last_in_column = counts[soil.owner] - 1
    first = np.minimum(top + _LEAST_OVERLAP, last_in_column).astype(np.int64)
    last = np.clip(top + span - _LEAST_OVERLAP, first, last_in_column).astype(np.int64)

    piece_counts = last - first + 1
    layer = np.repeat(np.arange(len(top)), piece_counts)
    rank = first[layer] + ranks_within(piece_counts)
    overlap = np.minimum((top + span)[layer], rank + 1) - np.maximum(top[layer], rank)
    thickness = soil.thickness[layer] * np.maximum(overlap, _LEAST_OVERLAP) / span[layer]
    pieces = soil.with_layers(layer, soil.total(piece_counts).astype(np.int64), thickness=thickness)
    return pieces, layer, (np.cumsum(counts) - counts)[pieces.owner] + rank


def _hysteresis(soil: Columns, tables: Mapping[str, SoilCurves], k0: float) -> tuple[Floats, Floats]:
    """Each layer's stress in kPa and its F at the yield strains, both of shape (layers, springs).

    F is that of the curves as they were published, without the strength.
    """
    curves = curves_for(soil, tables, k0)
    with_strength = CurvesWithStrength(curves, soil)
    # Below the first yield strain the soil is as it is at rest.
    strains = (0, *YIELD_STRAINS[1:])
    ratios, dampings = zip(*(curves.at(np.full(len(soil.vs), strain)) for strain in strains), strict=True)
    bent_ratios = [
        with_strength.bend(ratio, strain) for ratio, strain in zip(ratios, YIELD_STRAINS, strict=True)
    ]

    elastic_stress = np.outer(shear_modulus(soil), YIELD_STRAINS)
    published = possible_backbone(elastic_stress * np.column_stack(ratios))
    hysteretic_damping = np.column_stack(dampings) - dampings[0][:, None]
    return elastic_stress * np.column_stack(bent_ratios), masing_share(published, hysteretic_damping)
