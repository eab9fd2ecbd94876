"""The grade and the density of sand, which choose its rows in the code's tables."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags
from microzone.foundations.design_strata import DesignStrata
from microzone.soils.names import FINE, SILTY, is_soil

MAY_BE_LOOSE = (
    "The sand is not shown to be dense, so it is taken as loose; give void_ratio, spt_n or cone_resistance."
)

# We take sand and gravel with this friction angle in degrees and this modulus in MPa to be neither loose nor
# clayey. Both are a little under the least that appendix B gives medium sand of medium density.
DENSE_PHI = 32
_DENSE_MODULUS = 25
# Sand is loose under this blow count, or under this cone resistance in MPa. Both are from memory.
_LOOSE_BLOWS = 10
_LOOSE_CONE_RESISTANCE = 4


class Sands(NamedTuple):
    """The strata of sand of each class. Sand whose grade is not known is silty.

    Attributes
    ----------
    coarse, fine
        Gravelly, coarse and medium sand, and fine sand.
    loose
        Sand that is called loose, or has a void ratio above 0.7, or 0.75 if fine, or 0.8 if silty.
    may_be_loose
        Other sand that neither a word, a test of its density nor its own strength shows to be dense.
    """

    coarse: Flags
    fine: Flags
    loose: Flags
    may_be_loose: Flags


def sands_of(strata: DesignStrata) -> Sands:
    """Class the strata of sand."""
    sand = is_soil(strata.soil, "sand")
    # A grade that was interpolated between two takes the finer.
    grade = np.ceil(np.nan_to_num(strata["sand_grade"], nan=SILTY) - 0.01)
    coarse = sand & (grade < FINE)
    fine = sand & (grade == FINE)

    void_ratio = strata["void_ratio"]
    loosest_void_ratio = np.select([coarse, fine], [0.7, 0.75], 0.8)
    loose = sand & ((void_ratio > loosest_void_ratio) | (strata["typical_blows"] < _LOOSE_BLOWS))
    is_weak = (strata["phi"] < DENSE_PHI) | (strata["modulus"] < _DENSE_MODULUS)
    shown_dense = (
        (void_ratio <= loosest_void_ratio)
        | (strata["typical_blows"] >= _LOOSE_BLOWS)
        | (strata["spt_n"] >= _LOOSE_BLOWS)
        | (strata["cone_resistance"] >= _LOOSE_CONE_RESISTANCE)
    )
    return Sands(coarse, fine, loose, may_be_loose=sand & is_weak & ~shown_dense & ~loose)
