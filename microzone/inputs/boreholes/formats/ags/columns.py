"""The headings of both editions of AGS that are read, and their cells under the product's own headers."""

import pandas as pd

from microzone.inputs.boreholes.formats.ags.blows import blow_counts
from microzone.inputs.boreholes.formats.ags.group import Group
from microzone.inputs.tables.water import says_dry

# A laboratory test lies at the depth of its specimen, or else at the top of its sample.
_SAMPLE = {"depth": ("SPEC_DPTH", "SAMP_TOP")}
# These are the groups that are read, with our columns and the headings that may hold each, the best first.
GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    # Both editions have these.
    "GEOL": {"top": ("GEOL_TOP",), "bottom": ("GEOL_BASE",), "soil": ("GEOL_DESC",), "unit": ("GEOL_GEOL",)},
    "WETH": {"top": ("WETH_TOP",), "bottom": ("WETH_BASE",), "soil": ("WETH_WETH", "WETH_GRAD")},
    "ISPT": {"depth": ("ISPT_TOP",), "hammer_energy": ("ISPT_ERAT",)},
    "IVAN": {"depth": ("IVAN_DPTH",), "undrained_strength": ("IVAN_IVAN",)},
    "SHBG": {**_SAMPLE, "phi": ("SHBG_PHI",), "cohesion": ("SHBG_PCOH",)},
    "CONG": {**_SAMPLE, "void_ratio": ("CONG_IVR",), "density": ("CONG_BDEN",)},
    # These are of AGS4.
    "LOCA": {"x": ("LOCA_NATE",), "y": ("LOCA_NATN",)},
    "WSTG": {"water_depth": ("WSTG_DPTH",)},
    "WSTD": {"water_depth": ("WSTD_POST",)},
    "SCPT": {
        "depth": ("SCPT_DPTH",),
        "cone_resistance": ("SCPT_QT", "SCPT_RES"),
        "sleeve_friction": ("SCPT_FRES",),
    },
    "LLPL": {
        **_SAMPLE,
        "liquid_limit": ("LLPL_LL",),
        "plastic_limit": ("LLPL_PL",),
        "plasticity_index": ("LLPL_PI",),
    },
    "LNMC": {**_SAMPLE, "water_content": ("LNMC_MC",)},
    "LDEN": {**_SAMPLE, "density": ("LDEN_BDEN",)},
    "GRAG": {**_SAMPLE, "fines": ("GRAG_FINE",)},
    "TREG": {**_SAMPLE, "phi": ("TREG_PHI",), "cohesion": ("TREG_COH",)},
    "TRIT": {**_SAMPLE, "undrained_strength": ("TRIT_CU",), "density": ("TRIT_BDEN",)},
    # These are of AGS3.
    "HOLE": {"x": ("HOLE_NATE",), "y": ("HOLE_NATN",)},
    "WSTK": {"water_depth": ("WSTK_POST", "WSTK_DEP")},
    "POBS": {"water_depth": ("POBS_DEP",)},
    "MONR": {"water_depth": ("MONR_WDEP",)},
    "STCN": {"depth": ("STCN_DPTH",), "cone_resistance": ("STCN_RES",), "sleeve_friction": ("STCN_FRES",)},
    "CLSS": {
        **_SAMPLE,
        "water_content": ("CLSS_NMC",),
        "liquid_limit": ("CLSS_LL",),
        "plastic_limit": ("CLSS_PL",),
        "plasticity_index": ("CLSS_PI",),
        "density": ("CLSS_BDEN",),
    },
    "GRAD": {**_SAMPLE, "fines": ("GRAD_PERP",)},
    "TRIG": {**_SAMPLE, "undrained_strength": ("TRIG_CU",), "phi": ("TRIG_PHI",), "cohesion": ("TRIG_COH",)},
    "TRIX": {**_SAMPLE, "undrained_strength": ("TRIX_CU",), "density": ("TRIX_BDEN",)},
}
COLLAR_GROUPS = ("LOCA", "HOLE")
BOREHOLE_HEADINGS = ("LOCA_ID", "HOLE_ID")
_PIEZOMETER_GROUPS = ("POBS", "MONR")
# These columns have no unit, and are passed on as they are written.
_VERBATIM_COLUMNS = ("soil", "unit")
# A description may end with its geological unit, such as "Soft grey CLAY. [ALLUVIUM]".
_UNIT_IN_DESCRIPTION = r"\[([^\]]+)\]\W*$"
# The sieve that parts fines from sand is between these, in mm, by the standard that the laboratory follows.
_FINES_SIEVES = (0.06, 0.075)


def cells_of(group: Group) -> pd.DataFrame:
    """Return a group's data under our headers, each with the unit that the file gives."""
    cells = {"borehole": _first_filled(group, BOREHOLE_HEADINGS)[0]}
    for name, headings in GROUPS[group.name].items():
        if not any(map(group.has, headings)):
            continue
        column, unit = _first_filled(group, headings)
        if name in _VERBATIM_COLUMNS:
            cells[name] = column
        else:
            # A laboratory writes a bound where the result lay beyond its apparatus.
            cells[f"{name} ({unit})" if unit else name] = column.str.lstrip("<>")
    if group.name == "ISPT":
        cells["spt_n"] = blow_counts(group)
    if group.name == "GEOL" and "soil" in cells and "unit" not in cells:
        bracketed = cells["soil"].str.extract(_UNIT_IN_DESCRIPTION)[0]
        cells["unit"] = bracketed.fillna("").str.capitalize()
    # Each specimen of a set repeats the result of the set.
    return pd.DataFrame(cells, dtype=object)[_rows_that_count(group)].drop_duplicates()


def _first_filled(group: Group, headings: tuple[str, ...]) -> tuple[pd.Series, str]:
    """Return each row's first value under these headings, and the unit of the best heading that has any."""
    best, *others = [heading for heading in headings if group.has(heading)] or headings
    column = group.texts(best)
    unit = group.units.get(best, "")
    for heading in others:
        own_unit = group.units.get(heading, "")
        stand_ins = group.texts(heading)
        if own_unit != unit:
            stand_ins = stand_ins.mask(group.numbers(heading).notna(), stand_ins + f" {own_unit}")
        column = column.mask(column == "", stand_ins)
    return column, unit


def _rows_that_count(group: Group) -> pd.Series:
    """Flag the rows that hold what our columns mean."""
    if group.name == "GRAD":
        return group.numbers("GRAD_SIZE").between(*_FINES_SIEVES)
    if group.name in _PIEZOMETER_GROUPS:
        # A dry standpipe may end far above the bottom of its borehole, and does not show that to be dry.
        levels, _ = _first_filled(group, GROUPS[group.name]["water_depth"])
        return ~levels.map(says_dry).astype(bool)
    return pd.Series(True, group.rows.index)
