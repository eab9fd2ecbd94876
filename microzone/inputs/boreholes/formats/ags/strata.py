"""The strata of an AGS file, made into logs with no gap or overlap, and parted by their weathering grades."""

import re
from itertools import pairwise
from math import isnan
from typing import NamedTuple

import numpy as np
import pandas as pd

from microzone.inputs.boreholes.layers import DEPTH_ROUNDING
from microzone.notes import Notes, listing

# The six weathering grades of ISRM, BS 5930 and Geoguide 3, from the most weathered, in the three classes
# that differ as ground. `soils.names` reads these labels.
_GRADE_LABELS = {
    re.compile(r"\bVI?[AB]?\b"): "Grade V-VI: ",
    re.compile(r"\bIV[AB]?\b"): "Grade IV: ",
    re.compile(r"\bI{1,3}[AB]?\b"): "Grade I-III: ",
}
# A log may start under an inspection pit as deep as this, in m. This is our own rule.
_DEEPEST_PIT = 2.0


class _Stratum(NamedTuple):
    """An interval of a log in m, with its description and the line of the file that it comes from."""

    top: float
    bottom: float
    line: int
    borehole: str
    soil: str
    unit: str


def whole_logs(strata: pd.DataFrame, grades: pd.DataFrame | None, file: str, notes: Notes) -> pd.DataFrame:
    """Return strata that follow each other from the surface down, indexed by line.

    Both tables have `borehole`, `top` and `bottom`. The `soil` of `grades` is the weathering grade.
    """
    grades_by_borehole = {} if grades is None else _by_borehole(grades)
    mended_lines: list[int] = []
    layers = []
    for borehole, log in _by_borehole(strata).items():
        for stratum in _mended(log, mended_lines):
            layers += _graded(stratum, grades_by_borehole.get(borehole, []))
    if mended_lines:
        notes.warn(
            "Strata in {file} leave a gap, overlap or lack a depth, in rows {rows}. A gap counts as ground "
            "with no description, and of two strata in one place the upper counts.",
            file=file,
            rows=listing(sorted(mended_lines)),
        )
    if grades_by_borehole:
        template = "In {file}, rock of weathering grades IV to VI counts as soil, and of I to III as rock."
        notes.assume(template, file=file)
    columns = pd.DataFrame(layers, columns=_Stratum._fields).set_index("line")
    return columns.astype({"top": float, "bottom": float, "borehole": object, "soil": object, "unit": object})


def _by_borehole(rows: pd.DataFrame) -> dict[str, list[_Stratum]]:
    """List each borehole's intervals from the top down. Those with no top come last."""
    rows = rows.assign(line=rows.index).reindex(columns=_Stratum._fields)
    logs: dict[str, list[_Stratum]] = {borehole: [] for borehole in rows["borehole"]}
    for row in rows.sort_values(["top", "bottom"]).itertuples(index=False):
        soil = row.soil if isinstance(row.soil, str) else ""
        unit = row.unit if isinstance(row.unit, str) else ""
        logs[row.borehole].append(_Stratum(row.top, row.bottom, row.line, row.borehole, soil, unit))
    return logs


def _mended(log: list[_Stratum], mended_lines: list[int]) -> list[_Stratum]:
    """Fill a log's gaps and cut its overlaps, and add the lines where that was needed to `mended_lines`."""
    layers: list[_Stratum] = []
    end = 0.0
    next_tops = [stratum.top for stratum in log[1:]] + [np.nan]
    for stratum, next_top in zip(log, next_tops, strict=True):
        # An empty base must not pass for the half-space, as it would in a table.
        bottom = next_top if isnan(stratum.bottom) else stratum.bottom
        adds_ground = bottom > stratum.top and bottom > end + DEPTH_ROUNDING
        if not adds_ground:
            mended_lines.append(stratum.line)
            continue
        has_gap = stratum.top > end + DEPTH_ROUNDING
        if not layers and stratum.top > _DEEPEST_PIT:
            # The gap would take the Vs of what lies under it, perhaps rock, so it is left as a fault.
            layers.append(stratum._replace(bottom=bottom))
            end = bottom
            continue
        if abs(stratum.top - end) > DEPTH_ROUNDING or isnan(stratum.bottom):
            mended_lines.append(stratum.line)
        if has_gap:
            layers.append(stratum._replace(top=end, bottom=stratum.top, soil="", unit=""))
            end = stratum.top
        layers.append(stratum._replace(top=end, bottom=bottom))
        end = bottom
    return layers


def _graded(stratum: _Stratum, grades: list[_Stratum]) -> list[_Stratum]:
    """Part a stratum where its weathering changes, and put the grade before each part's description."""
    within = [grade for grade in grades if grade.top < stratum.bottom and grade.bottom > stratum.top]
    ends = {depth for grade in within for depth in (grade.top, grade.bottom)}
    inner_ends = [end for end in ends if stratum.top + DEPTH_ROUNDING < end < stratum.bottom - DEPTH_ROUNDING]
    parts: list[_Stratum] = []
    for top, bottom in pairwise(sorted([stratum.top, *inner_ends, stratum.bottom])):
        middle = (top + bottom) / 2
        grade = " ".join(grade.soil for grade in within if grade.top <= middle < grade.bottom)
        description = (_label(grade) + stratum.soil).strip()
        if parts and parts[-1].soil == description:
            parts[-1] = parts[-1]._replace(bottom=bottom)
        else:
            parts.append(stratum._replace(top=top, bottom=bottom, soil=description))
    return parts


def _label(grade: str) -> str:
    """Return the label of a grade, or of the worse of two. A grade of another scheme has none.

    >>> _label("II"), _label("III/IV"), _label("Dm")
    ('Grade I-III: ', 'Grade IV: ', '')
    """
    for numerals, label in _GRADE_LABELS.items():
        if numerals.search(grade.upper()):
            return label
    return ""
