"""The static loads at the base of a footing, its own weight included (5.6.28)."""

from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.foundations.footings import SHAPES, Footings
from microzone.working import Working

# γ_mt of 5.6.28: the mean unit weight of a footing and its backfill, in kN/m³.
_FOOTING_UNIT_WEIGHT = 20.0


class BaseLoads(NamedTuple):
    """The static loads at the base of each footing.

    Attributes
    ----------
    working
        The footing's sizes and loads, whose symbols the formulas of every check may use.
    vertical
        V, in kN. It leaves out the surcharge, which cannot be counted on to hold the footing.
    surcharge_force
        The surcharge on the footing's own area, in kN.
    pressure
        The mean pressure p with the surcharge, in kPa.
    eccentricity_across, eccentricity_along
        e_b across the width and e_l along the length, in m. Neither is ever negative.
    """

    working: Working
    vertical: Floats
    surcharge_force: Floats
    pressure: Floats
    eccentricity_across: Floats
    eccentricity_along: Floats


def base_loads(footings: Footings) -> BaseLoads:
    """Add the weight of the footing to its load, and find the mean pressure and the eccentricities.

    V = N + γ_mt·d·A (5.6.28), p = V/A + q_s (5.6.30), and e = |M|/V (5.14). N is the load in kN, M the moment
    at the base in kN·m, d the depth of the base in m, A its area in m², and q_s the surcharge in kPa.
    """
    working = Working()
    has_length = ~footings.is_strip
    _record_plan(footings, working)
    footings.record(working, "depth", "d", "Depth of the base", "m")
    footings.record(working, "basement_depth", "d_B", "Depth of the basement floor", "m")
    footings.record(working, "load", "N", "Load, without the footing", "kN")
    moment_across = footings.record(working, "moment", "M_b", "Moment at the base, across the width", "kN·m")
    title = "Moment at the base, along the length"
    moment_along = footings.record(working, "moment_long", "M_l", title, "kN·m", where=has_length)
    footings.record(working, "shear", "T", "Shear, across the width", "kN")

    area = working.step("A", "Area", "{b}·{l}", footings.design_width * footings.length, "m²")
    vertical = _vertical_load(footings, area, working)
    surcharge = footings.record(working, "surcharge", "q_s", "Surcharge on the floor or the ground", "kPa")
    pressure = working.step("p", "Mean pressure", "{V}/{A} + {q_s}", vertical / area + surcharge, "kPa")

    # A footing with no moment has no eccentricity, even where its load is not known.
    across = np.where(moment_across == 0, 0, np.abs(moment_across) / vertical)
    along = np.where((moment_along == 0) | footings.is_strip, 0, np.abs(moment_along) / vertical)
    working.step("e_b", "Eccentricity across", "abs({M_b})/{V}", across, "m", "(5.14)")
    working.step("e_l", "Eccentricity along", "abs({M_l})/{V}", along, "m", "(5.14)", where=has_length)
    return BaseLoads(working, vertical, surcharge * area, pressure, across, along)


def _record_plan(footings: Footings, working: Working) -> None:
    """Record the footing's shape, its width b and its length l."""
    circle = footings.is_circle
    working.given("", "Footing", np.array(SHAPES, object)[footings.shape], "", "")

    source = np.where(footings.has("width"), footings.source("width"), np.array("found by trial", object))
    working.given("b", "Width", footings.width, "m", source, where=~circle)
    working.given("D_0", "Diameter", footings.width, "m", source, where=circle)
    title = "Side of the equal square"
    working.step("b", title, "{D_0}·√(π)/2", footings.design_width, "m", "5.6.7", where=circle)

    footings.record(working, "length", "l", "Length", "m", where=footings.is_oblong)
    working.step("l", "Length", "{b}", footings.length, "m", where=footings.has_shape("square", "circle"))
    working.given("l", "Length", 1.0, "m", "one metre of the strip", where=footings.is_strip)


def _vertical_load(footings: Footings, area: Floats, working: Working) -> Floats:
    """V in kN. A basement takes the backfill off all of a raft, and off the inner half of another footing."""
    basement_depth = footings["basement_depth"]
    fraction_under_basement = np.where(footings.is_raft, 1, 0.5)
    mean_height = footings["depth"] - basement_depth * fraction_under_basement
    vertical = footings["load"] + _FOOTING_UNIT_WEIGHT * mean_height * area

    formulas = {
        "{N} + 20·{d}·{A}": basement_depth == 0,
        "{N} + 20·({d} − {d_B})·{A}": (basement_depth > 0) & footings.is_raft,
        "{N} + 20·({d} − {d_B}/2)·{A}": footings.beside_basement,
    }
    for formula, where in formulas.items():
        working.step("V", "Load with footing and backfill", formula, vertical, "kN", "5.6.28", where)
    return vertical
