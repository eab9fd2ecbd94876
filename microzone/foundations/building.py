"""The building that a footing carries: its height, whether it is a tower, and its natural period."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.foundations.footings import Footings
from microzone.foundations.structures import TOWERS
from microzone.project.foundations import FoundationSettings
from microzone.working import Working

# The height in m that is taken for a storey.
_STOREY_HEIGHT = 3.0
# We take a structure on one footing for a tower from this ratio of its height to that footing's width.
_SLENDER = 4


def building_height(footings: Footings) -> Floats:
    """Find the height H in m: as given, else from the storeys."""
    return np.where(footings.has("height"), footings["height"], _STOREY_HEIGHT * footings["storeys"])


def is_tower(footings: Footings) -> Flags:
    """Find the footings of towers: of the kinds that are so named, and of any slender structure on a raft."""
    on_one_footing = footings.is_raft | footings.has_structure("rigid")
    is_slender = building_height(footings) >= _SLENDER * footings.width
    return footings.has_structure(*TOWERS) | (on_one_footing & ~footings.is_strip & is_slender)


def carries_whole_structure(footings: Footings) -> Flags:
    """Find the footings that take all of a structure's overturning moment: rafts, and those of towers."""
    return footings.is_raft | is_tower(footings)


def building_period(footings: Footings, settings: FoundationSettings, working: Working) -> Floats:
    """Find the building's period T_b in s: as given, else estimated from its storeys, else from its height.

    The estimate is `storey_period` times the number of storeys, which is a rule of thumb and no code's.
    """
    is_stated = footings.has("building_period")
    from_storeys = ~is_stated & footings.has("storeys")
    from_height = ~is_stated & ~footings.has("storeys") & footings.has("height")
    title = "Period of the building"
    stated = footings.record(working, "building_period", "T_b", title, "s", where=is_stated)
    counted_storeys = footings.record(working, "storeys", "n", "Storeys", "", where=from_storeys)
    height = footings.record(working, "height", "H", "Height", "m", where=from_height)
    storeys_in_height = working.step("n", "Storeys", "{H}/3", height / _STOREY_HEIGHT, where=from_height)

    estimate = settings.storey_period * np.where(from_storeys, counted_storeys, storeys_in_height)
    formula = f"{settings.storey_period:g}·{{n}}"
    working.step("T_b", title, formula, estimate, "s", "an estimate", where=~is_stated)
    return np.where(is_stated, stated, estimate)
