"""Layer tables: from rows to complete logs with no gap or overlap."""

import numpy as np
import pandas as pd

from microzone.errors import InputError, Problem
from microzone.inputs.limits import MOST_LAYERS
from microzone.inputs.tables.table import Table
from microzone.notes import Notes

# Depths are written to the centimetre at best, so two that differ by less than this, in m, are the same.
DEPTH_ROUNDING = 0.0051
# A thickness may differ from its two depths by this much, in m, for it is often written to the decimetre.
_THICKNESS_ROUNDING = 10 * DEPTH_ROUNDING


def problems_at(rows: pd.DataFrame, cause: str, remedy: str) -> list[Problem]:
    """Make a problem for each row, at its `file` and `row`. `cause` may name the row's values in braces."""
    if len(rows) == 0:
        return []
    return [
        Problem(cause.format(**row), remedy, row["file"], row["row"], row.get("name") or None)
        for row in rows.to_dict("records")
    ]


def layer_rows(rows: pd.DataFrame, table: Table, notes: Notes) -> pd.DataFrame:
    """Return one table's rows so that each says where its layer ends. No plain `depth` is left."""
    end_columns = list(rows.columns.intersection(["bottom", "bottom_elevation", "thickness"]))
    top_columns = list(rows.columns.intersection(["top", "top_elevation"]))
    if "depth" in rows and not top_columns and end_columns == ["thickness"]:
        return _from_depth_and_thickness(rows)
    if end_columns:
        return rows.drop(columns="depth", errors="ignore")
    if top_columns:
        return _from_tops(rows, top_columns[0], table, notes)
    return _from_staircase(rows, table)


def is_staircase(rows: pd.DataFrame) -> bool:
    """Tell whether a table has two rows a layer, as a profile is plotted.

    It then starts at the surface, and Vs changes only where the depth stands still or starts anew.
    """
    depth = rows["depth"].fillna(np.inf)
    goes_deeper = depth > depth.shift()
    keeps_vs = rows["vs"] == rows["vs"].shift()
    return bool(goes_deeper.any() and keeps_vs[goes_deeper].all() and depth.iloc[0] == 0)


def join_layers(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """Return each `log` from the top down with `top` and `bottom` filled, and what is wrong with its depths.

    The half-space has no `bottom`.
    """
    # One copy is changed in place: in pandas 2 every assign would copy the whole table again.
    layers = rows.take(_depth_order(rows))
    layers.index = pd.RangeIndex(len(layers))
    for name in ("top", "bottom", "thickness"):
        layers[name] = layers.get(name, np.nan)
    _fill_depths(layers)
    problems = _depth_problems(layers)
    # This closes the gaps and overlaps that are mere rounding.
    layers["top"] = layers.pop("bottom_above")
    del layers["thickness"]
    return layers, problems


def too_many_layers(layers: pd.DataFrame) -> list[Problem]:
    """Report each log that has more layers than the limit, at the first one too many."""
    first_excess = layers[layers.groupby("log").cumcount() == MOST_LAYERS]
    cause = f"{{name}} has more layers than the limit of {MOST_LAYERS:,}"
    return problems_at(first_excess, cause, "Merge thin layers, or give each borehole its own name")


def _from_depth_and_thickness(rows: pd.DataFrame) -> pd.DataFrame:
    """Take the depths for tops if any log starts at 0, and for bottoms otherwise."""
    # Some programs start each profile with a row for the surface, which is no layer.
    has_more_rows = rows["name"].duplicated(keep="last")
    is_surface = (rows["depth"] == 0) & rows["thickness"].isna() & has_more_rows
    rows = rows[~is_surface]
    first_depths = rows.drop_duplicates("name")["depth"]
    meaning = "top" if (first_depths == 0).any() else "bottom"
    return rows.rename(columns={"depth": meaning})


def _from_tops(rows: pd.DataFrame, top_column: str, table: Table, notes: Notes) -> pd.DataFrame:
    """End each layer at the top of the next. `top_column` holds depths or elevations."""
    may_hold_bottoms = "depth" in rows or table.unread
    if may_hold_bottoms and top_column not in table.named:
        raise InputError(table.lacking("bottom", "thickness"))
    template = "{file} gives only the tops of layers, so the last row of each log is its half-space."
    notes.assume(template, file=table.label)
    bottom_column = top_column.replace("top", "bottom")
    next_tops = rows.groupby("name", sort=False)[top_column].shift(-1)
    return rows.assign(**{bottom_column: next_tops}).drop(columns="depth", errors="ignore")


def _from_staircase(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Make one layer of each step of a staircase. Any other lone column of depths is ambiguous."""
    if "vs" not in rows or not is_staircase(rows):
        header = table.header_of("depth")
        cause = f"{header} may be the top, bottom or middle of each layer"
        remedy = (
            f'Say which under [boreholes]: columns = {{ bottom = "{header}" }} or {{ top = "{header}" }}, '
            f'or {{ depth = "{header}" }} for readings at points'
        )
        raise InputError(Problem(cause, remedy, table.file))
    log_goes_on = rows["name"] == rows["name"].shift(-1)
    next_depth = rows["depth"].shift(-1).where(log_goes_on)
    steps = rows.rename(columns={"depth": "top"}).assign(bottom=next_depth)
    has_thickness = log_goes_on & (steps["bottom"] != steps["top"])
    # A last row that starts a step and never ends it is the half-space.
    is_half_space = ~log_goes_on & (rows["depth"] == rows["depth"].shift())
    return steps[has_thickness | is_half_space]


def _depth_order(rows: pd.DataFrame) -> np.ndarray:
    """Return the order of the rows: by depth in logs that give every top, and as written in the rest."""
    top = rows.get("top", pd.Series(np.nan, rows.index))
    lacks_a_top = top.isna().groupby(rows["log"]).transform("any")
    return np.lexsort((top.mask(lacks_a_top, 0), rows["log"]))


def _fill_depths(layers: pd.DataFrame) -> None:
    """Fill in `bottom` and `top`, and add `bottom_above`: where the layer above ends, or 0."""
    known_bottom = layers["bottom"].fillna(layers["top"] + layers["thickness"])
    is_first = ~layers["log"].duplicated()
    # A bare thickness counts down from the last known bottom, or from the surface.
    starts_run = known_bottom.notna() | is_first
    increments = known_bottom.fillna(layers["thickness"])
    layers["bottom"] = increments.groupby(starts_run.cumsum()).cumsum()
    layers["bottom_above"] = layers["bottom"].shift().mask(is_first, 0.0)
    layers["top"] = layers["top"].fillna(layers["bottom_above"])


def _depth_problems(layers: pd.DataFrame) -> list[Problem]:
    """Report missing bottoms, layers with no thickness, gaps, overlaps and thicknesses that do not fit."""
    top = layers["top"]
    bottom = layers["bottom"]
    bottom_above = layers["bottom_above"]
    has_layer_above = layers["log"].duplicated()
    has_layer_below = layers["log"].duplicated(keep="last")

    problems = problems_at(
        layers[bottom.isna() & has_layer_below],
        "a layer of {name} has no bottom or thickness",
        "Give one; only the last row of a log, the half-space, may have none",
    )
    vanishes_in_rounding = (bottom <= bottom_above) & (top >= bottom_above - DEPTH_ROUNDING)
    is_inverted = (bottom <= top) | vanishes_in_rounding
    problems += problems_at(
        layers[is_inverted],
        "the bottom of a layer of {name}, {bottom:g} m, is not below its top, {top:g} m",
        "Give depths, or name the columns top_elevation and bottom_elevation; remove empty layers",
    )
    # One wrong bottom is one problem, not also a gap under it.
    is_under_inverted = is_inverted.shift(fill_value=False) & has_layer_above
    is_sound = ~is_inverted & ~is_under_inverted
    problems += problems_at(
        layers[is_sound & (top > bottom_above + DEPTH_ROUNDING)],
        "{name} has a gap from {bottom_above:g} to {top:g} m",
        "Add the missing layer or correct the depths",
    )
    problems += problems_at(
        layers[is_sound & (top < bottom_above - DEPTH_ROUNDING)],
        "layers of {name} overlap from {top:g} to {bottom_above:g} m",
        "Correct the depths, or give each borehole its own name",
    )
    misfit = (bottom - top - layers["thickness"]).abs()
    problems += problems_at(
        layers[is_sound & (misfit > _THICKNESS_ROUNDING)],
        "the thickness of a layer of {name}, {thickness:g} m, does not fit {top:g} to {bottom:g} m",
        "Correct one of them",
    )
    return problems
