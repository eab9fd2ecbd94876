"""What a calculation sheet lists before its checks: the place, the ground and the footing."""

from collections.abc import Mapping

import numpy as np

from microzone.arrays import Floats, Integers
from microzone.foundations.case import FootingCase
from microzone.foundations.liquefiable import ASSESSED_DEPTH
from microzone.foundations.soils import Soils
from microzone.soils.provenance import ASSUMED, CORRELATED, MEASURED
from microzone.soils.special import TRAITS
from microzone.working import Working, figure

# The properties that get a column, with its header, if any listed stratum has them.
_HEADERS = {
    "liquidity_index": "I_L",
    "phi": "φ_II, °",
    "cohesion": "c_II, kPa",
    "phi_1": "φ_I, °",
    "cohesion_1": "c_I, kPa",
    "undrained_strength": "c_u, kPa",
    "modulus": "E, MPa",
    "spt_n": "N_SPT",
    "cone_resistance": "q_c, MPa",
}
# The title, the unit and the origin of each field of the shaking.
_SHAKING = {
    "intensity": ("Intensity", "", "the map"),
    "intensity_shaking": ("Intensity of the shaking", "", "the site response"),
    "pga": ("Peak acceleration", "g", "the site response"),
    "design_intensity": ("Intensity for the checks", "", "the worst of these three"),
    "design_pga": ("Acceleration for the checks", "g", "the worse of the response's and the intensity's"),
}
# A stratum that is thicker than this, in m, stands for the half-space.
_ENDLESS = 900
_MARKS = {MEASURED: "", CORRELATED: " c", ASSUMED: " a"}


def site_inputs(
    case: FootingCase, xy: Floats, crs: str, ground: str, fields: Mapping[str, np.ndarray]
) -> Working:
    """Record each site's position, water table, shaking, strata, footing and loads.

    `crs` names the coordinate system of `xy`, and `ground` says where the columns came from. `fields` are
    those of the layer `sites`.
    """
    working = Working()
    positions = np.array([f"{x:.1f}, {y:.1f}" for x, y in xy], object)
    working.given("", "Position", positions, "", crs)
    working.given("", "Ground", ground, "", "")
    source = np.where(np.isnan(case.water_depth), "not given: taken as dry", ground)
    working.given("d_w", "Depth of the water table", case.water_depth, "m", source)
    for name, (title, unit, origin) in _SHAKING.items():
        if name in fields:
            working.given("", title, fields[name].round(3), unit, origin)
    _list_strata(case, working)
    return working.followed_by(case.loads.working)


def _list_strata(case: FootingCase, working: Working) -> None:
    """List the logged strata as deep as liquefaction is assessed, and at least two widths under the base."""
    strata = case.strata
    soils = case.soils
    deepest = np.fmax(ASSESSED_DEPTH, case.depth + 2 * case.footings.width)
    listed = (strata.top < deepest[strata.column]) & ~strata.unlogged

    logged_vs = strata.of_layers(strata.columns.vs)
    half_space = np.isnan(logged_vs)
    vs = np.where(half_space, strata.columns.bedrock_vs[strata.column], logged_vs)
    columns = {
        "Top, m": strata.top,
        "Bottom, m": np.where(strata.bottom - strata.top > _ENDLESS, np.inf, strata.bottom),
        "Soil": _described_names(soils),
        "V_s, m/s": _marked(vs, soils.source("vs")),
        "γ, kN/m³": _marked(strata.unit_weight, soils.source("density")),
    }
    for name, header in _HEADERS.items():
        if not np.isnan(strata[name][listed]).all():
            columns[header] = _marked(strata[name], soils.source(name))
    title = "The ground. Values come from measurements unless marked c, correlated, or a, assumed"
    working.table(title, np.where(listed, strata.column, -1), columns)


def _described_names(soils: Soils) -> np.ndarray:
    """Each stratum's kind of soil, and what else the log's words say of it."""
    names = soils.name(np.arange(len(soils.rock)))
    for trait in TRAITS:
        has_trait = soils.described(trait) & (names != trait)
        names[has_trait] += ", " + trait.replace("_", " ")
    return names


def _marked(values: Floats, sources: Integers) -> np.ndarray:
    """The values as text, each with the mark of its source. One that is missing has no mark."""
    texts = []
    for value, source in zip(values, sources, strict=True):
        mark = "" if np.isnan(value) else _MARKS[source]
        texts.append(figure(value) + mark)
    return np.array(texts, object)
