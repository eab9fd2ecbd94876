"""The shear strength of soil, and curves that bend towards it at large strain.

Laboratory curves end near 0.3% strain. Carried on, they imply a strength that can be a fraction of the
soil's, or several times it.
"""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.response.curves import Curves
from microzone.response.stress import vertical_stress
from microzone.soils.names import is_soil

# The angle of friction in degrees of soil whose strength is not stated.
DEFAULT_FRICTION = 30.0
# The curves are followed up to this strain, γ₁.
_TRANSITION_STRAIN = 0.001
# The tangent there is taken over this fraction of the strain to each side.
_TANGENT_SPAN = 0.05
# No soil is weaker than this, in kPa.
_LEAST_STRENGTH = 1.0
# Between boreholes a strength counts as stated while at most this share of it is from correlations.
_MOST_CORRELATED = 0.5
_TINY = 1e-30


class Strength(NamedTuple):
    """The shear strength of each layer in kPa, and whether the logs state it."""

    stress: Floats
    is_stated: Flags

    @property
    def cap(self) -> Floats:
        """The stress in kPa that may not be exceeded: a stated strength, or else infinity."""
        return np.where(self.is_stated, self.stress, np.inf)


def shear_strength(soil: Columns) -> Strength:
    """The stated undrained strength, else c + σ′v·tan φ from a stated φ, else σ′v·tan 30°.

    Sand and gravel take no undrained strength, which they could only have from a neighbour's clay.
    """
    _, effective_stress = vertical_stress(soil)
    is_granular = is_soil(soil.soil, "sand") | is_soil(soil.soil, "gravel")
    undrained = np.where(is_granular, np.nan, _stated(soil, "undrained_strength"))
    friction = np.tan(np.radians(_stated(soil, "phi")))
    drained = np.nan_to_num(_stated(soil, "cohesion")) + effective_stress * friction

    stated = np.where(np.isnan(undrained), drained, undrained)
    default = effective_stress * np.tan(np.radians(DEFAULT_FRICTION))
    is_stated = ~np.isnan(stated)
    return Strength(np.maximum(np.where(is_stated, stated, default), _LEAST_STRENGTH), is_stated)


def shear_modulus(soil: Columns) -> Floats:
    """G = ρ·Vs² of each layer, in kPa."""
    return soil.density * soil.vs**2 / 1000


class CurvesWithStrength:
    """Curves that past γ₁ = 0.1% follow the hyperbola of Yee et al. (2013) towards the strength.

        τ = τ₁ + G₁·γ′/(1 + γ′/γ′r),    γ′ = γ − γ₁,    γ′r = (τmax − τ₁)/G₁

    τ₁ and G₁ are the curve's stress and tangent modulus at γ₁. τmax is the fraction `usable` of a stated
    strength, and is never exceeded. Any other strength is only assumed, and may raise the curve but not
    lower it. Damping stays that of the curves.
    """

    def __init__(self, curves: Curves, soil: Columns, usable: float = 1.0) -> None:
        self._curves = curves
        # Every stress here is over Gmax, and so is a strain times G/Gmax.
        modulus = shear_modulus(soil)
        strength = shear_strength(soil)
        self._is_stated = strength.is_stated
        self._cap = usable * strength.cap / modulus

        def stress_at(strain: float) -> Floats:
            return strain * curves.at(np.full(len(modulus), strain))[0]

        span = _TANGENT_SPAN * _TRANSITION_STRAIN
        rise = stress_at(_TRANSITION_STRAIN + span) - stress_at(_TRANSITION_STRAIN - span)
        self._tangent = np.maximum(rise, 0) / (2 * span)
        self._transition_stress = stress_at(_TRANSITION_STRAIN)
        limit = np.minimum(strength.stress / modulus, self._cap)
        self._reserve = np.maximum(limit - self._transition_stress, _TINY)

    def at(self, strain: Floats) -> tuple[Floats, Floats]:
        """Each layer's G/Gmax and damping at its strain."""
        modulus_ratio, damping = self._curves.at(strain)
        return self.bend(modulus_ratio, strain), damping

    def bend(self, modulus_ratio: Floats, strain: Floats | float) -> Floats:
        """What the strength makes of the G/Gmax that the curves give at a strain."""
        strain = np.maximum(strain, _TINY)
        elastic_rise = self._tangent * np.maximum(strain - _TRANSITION_STRAIN, 0)
        hyperbola = self._transition_stress + elastic_rise / (1 + elastic_rise / self._reserve)
        at_large_strain = np.where(
            self._is_stated, hyperbola / strain, np.maximum(modulus_ratio, hyperbola / strain)
        )
        bent = np.where(strain > _TRANSITION_STRAIN, at_large_strain, modulus_ratio)
        return np.minimum(bent, self._cap / strain)


def _stated(soil: Columns, name: str) -> Floats:
    """A property of the layers where it was given or tested, and NaN where it was only correlated."""
    source = np.nan_to_num(soil.layer_property(f"{name}_source"))
    return np.where(source <= _MOST_CORRELATED, soil.layer_property(name), np.nan)
