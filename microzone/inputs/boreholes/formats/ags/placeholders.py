"""Values that AGS files hold but do not mean: the zeros that a database writes for nothing, and repeats."""

from dataclasses import replace

import pandas as pd

from microzone.inputs.boreholes.formats.ags.columns import COLLAR_GROUPS, GROUPS
from microzone.inputs.boreholes.formats.ags.group import Group
from microzone.notes import Notes, listing

_STRIKE_GROUPS = ("WSTG", "WSTD", "WSTK")


def without_placeholders(groups: list[Group], file: str, notes: Notes) -> list[Group]:
    """Empty the cells that would be misread as a position, a water level or a strength."""
    specimens_have_strength = any(group.has("TRIX_CU") for group in groups)
    cleaned = []
    for group in groups:
        if group.name in COLLAR_GROUPS:
            group = _without_zero_positions(group)
        elif group.name in _STRIKE_GROUPS:
            group = _without_zero_strikes(group, file, notes)
        elif group.name == "TRIG":
            group = _without_undrained_repeats(group, specimens_have_strength)
        cleaned.append(group)
    return cleaned


def _without_zero_positions(collars: Group) -> Group:
    """Leave a borehole at (0, 0) with no position: it was not surveyed."""
    headings = [*GROUPS[collars.name]["x"], *GROUPS[collars.name]["y"]]
    easting, northing = map(collars.numbers, headings)
    return _emptied(collars, headings, (easting == 0) & (northing == 0))


def _without_zero_strikes(strikes: Group, file: str, notes: Notes) -> Group:
    """Drop the strikes at the very surface, which mostly only carry a remark such as "none encountered"."""
    for heading in GROUPS[strikes.name]["water_depth"]:
        is_zero = strikes.numbers(heading) == 0
        if is_zero.any():
            template = "Water strikes at 0 m in {file} count as not known, in rows {rows}."
            notes.warn(template, file=file, rows=listing(strikes.rows.index[is_zero]))
            strikes = _emptied(strikes, [heading], is_zero)
    return strikes


def _without_undrained_repeats(tests: Group, specimens_have_strength: bool) -> Group:
    """Keep each undrained triaxial test once, and never as an effective friction angle and cohesion."""
    is_undrained = tests.texts("TRIG_TYPE").str.upper().str.startswith("UU")
    tests = _emptied(tests, ["TRIG_PHI", "TRIG_COH"], is_undrained)
    if specimens_have_strength:
        return replace(tests, rows=tests.rows.assign(TRIG_CU=""))
    return tests


def _emptied(group: Group, headings: list[str], in_rows: pd.Series) -> Group:
    columns = {heading: group.texts(heading).mask(in_rows, "") for heading in headings}
    return replace(group, rows=group.rows.assign(**columns))
