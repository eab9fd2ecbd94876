"""Hysteresis by elastic-plastic springs in parallel (Iwan 1967), with less damping than Masing's rule gives.

Spring k yields at the strain yₖ. On first loading their stress is Σ Gₖ·min(γ, yₖ): a backbone of straight
lines. On unloading they follow Masing's rule with no record of reversals. That rule damps too much, so

    τ = F·τ_springs + (1 − F)·Gm·γ,

after Phillips and Hashash (2009), where Gm is the secant modulus at the largest strain so far. F is chosen at
each yield strain to give the damping of the soil's curve.
"""

import numpy as np

from microzone.arrays import Floats

SPRINGS = 16
YIELD_STRAINS = np.geomspace(1e-6, 0.05, SPRINGS)
_STRAIN_STEPS = np.diff(YIELD_STRAINS, prepend=0)
# A loop with less damping than this is taken to have none.
_LEAST_DAMPING = 1e-9


def spring_weights(values: Floats) -> Floats:
    """The weights wₖ for which Σ wₖ·min(γ, yₖ) has these values at the yield strains, shape (rows, springs).

    If the values are a backbone's stresses, the weights are the moduli of the springs.
    """
    slopes = np.diff(values, prepend=0) / _STRAIN_STEPS
    return -np.diff(slopes, append=0)


def possible_backbone(stress: Floats) -> Floats:
    """The stresses at the yield strains, made never to fall and never to stiffen, as springs cannot."""
    slopes = np.diff(np.maximum.accumulate(stress, axis=1), prepend=0) / _STRAIN_STEPS
    return np.cumsum(np.minimum.accumulate(slopes, axis=1) * _STRAIN_STEPS, axis=1)


def masing_damping(stress: Floats) -> Floats:
    """The damping of a loop of the springs to each yield strain: D = (2/π)·(2·∫τ dγ/(τ·γ) − 1)."""
    mean_stress = stress - np.diff(stress, prepend=0) / 2
    work = np.cumsum(mean_stress * _STRAIN_STEPS, axis=1)
    return np.maximum(2 / np.pi * (2 * work / (stress * YIELD_STRAINS) - 1), 0)


def masing_share(stress: Floats, hysteretic_damping: Floats) -> Floats:
    """F at each yield strain, for a backbone whose loops should have this damping."""
    return np.clip(hysteretic_damping / np.maximum(masing_damping(stress), _LEAST_DAMPING), 0, 1)


def at_strain(values: Floats, strain: Floats) -> Floats:
    """Read each row of values at its own strain, along straight lines from zero through the yield strains."""
    return (spring_weights(values) * np.minimum(strain[:, None], YIELD_STRAINS)).sum(axis=1)
