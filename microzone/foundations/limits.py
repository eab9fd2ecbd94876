"""The limit deformations of each footing's structure: as given, else by appendix D, which is unconfirmed."""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.foundations.building import building_height
from microzone.foundations.footings import Footings
from microzone.foundations.structures import STRUCTURES
from microzone.working import Working

NO_CHIMNEY_HEIGHT = "A chimney over 100 m has a stricter limit, which this one would exceed; give its height."

_APPENDIX = "appendix D, unconfirmed"
# Above each of these heights in m, a chimney's limit settlement falls to the next of these, in m.
_CHIMNEY_HEIGHTS = (100, 200, 300)
_CHIMNEY_SETTLEMENTS = (0.40, 0.30, 0.20, 0.10)
# A chimney whose height is not given may be as tall as any that has been built, in m.
_TALLEST_CHIMNEY = 420


def limit_settlement(footings: Footings, working: Working) -> Floats:
    """Find the limit settlement s_u, in m."""
    is_stated = footings.has("settlement_limit")
    names = np.array(list(STRUCTURES), object)[footings["structure"].astype(int)]
    working.given("", "Structure", names, "", footings.source("structure"), where=~is_stated)

    height = np.nan_to_num(building_height(footings))
    of_chimney = np.array(_CHIMNEY_SETTLEMENTS)[np.digitize(height, _CHIMNEY_HEIGHTS, right=True)]
    tabulated = np.where(footings.has_structure("chimney"), of_chimney, _tabulated(footings, "settlement"))
    return _stated_or(tabulated, footings, "settlement_limit", "s_u", "Limit settlement", "m", working)


def limit_tilt(footings: Footings, working: Working) -> Floats:
    """Find the limit tilt i_u. It is 1/(2H) for a chimney over 100 m, and a rigid structure's by default."""
    tabulated = np.nan_to_num(_tabulated(footings, "tilt"), nan=STRUCTURES["rigid"].tilt)
    height = building_height(footings)
    is_tall_chimney = footings.has_structure("chimney") & (height > _CHIMNEY_HEIGHTS[0])
    tabulated = np.where(is_tall_chimney, 1 / (2 * height), tabulated)
    return _stated_or(tabulated, footings, "tilt_limit", "i_u", "Limit tilt", "", working)


def limit_difference(footings: Footings, working: Working) -> Floats:
    """Find the limit of Δs/L. A structure that has none moves as a whole, so its limit tilt serves."""
    tabulated = _tabulated(footings, "difference")
    tabulated = np.where(np.isnan(tabulated), limit_tilt(footings, Working()), tabulated)
    return _stated_or(tabulated, footings, "differential_limit", "r_u", "Limit of Δs/L", "", working)


def lacks_limit_tilt(footings: Footings) -> Flags:
    """Find the footings whose kind of structure has no limit tilt, and for which none is given."""
    return np.isnan(_tabulated(footings, "tilt")) & ~footings.has("tilt_limit")


def settlement_needs_height(footings: Footings, settlement: Floats) -> Flags:
    """Find the chimneys of unknown height whose settlement in m passes at some heights only."""
    in_doubt = (settlement > _CHIMNEY_SETTLEMENTS[-1]) & (settlement <= _CHIMNEY_SETTLEMENTS[0])
    return in_doubt & _is_chimney_of_unknown_height(footings) & ~footings.has("settlement_limit")


def tilt_needs_height(footings: Footings, tilt: Floats) -> Flags:
    """Find the chimneys of unknown height whose tilt passes at some heights only."""
    in_doubt = (tilt > 1 / (2 * _TALLEST_CHIMNEY)) & (tilt <= STRUCTURES["chimney"].tilt)
    return in_doubt & _is_chimney_of_unknown_height(footings) & ~footings.has("tilt_limit")


def _is_chimney_of_unknown_height(footings: Footings) -> Flags:
    return footings.has_structure("chimney") & np.isnan(building_height(footings))


def _tabulated(footings: Footings, limit: str) -> Floats:
    by_structure = np.array([getattr(limits, limit) for limits in STRUCTURES.values()])
    return by_structure[footings["structure"].astype(int)]


def _stated_or(
    tabulated: Floats, footings: Footings, name: str, symbol: str, title: str, unit: str, working: Working
) -> Floats:
    """Record a limit from the site table's column `name`, or else the tabulated one, and return it."""
    is_stated = footings.has(name)
    working.given(symbol, title, tabulated, unit, _APPENDIX, where=~is_stated)
    stated = footings.record(working, name, symbol, title, unit, where=is_stated)
    return np.where(is_stated, stated, tabulated)
