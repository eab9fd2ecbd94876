"""One page on one place: its column, amplification, spectra, and peaks against depth."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from microzone.arrays import Floats
from microzone.fields import field_named
from microzone.fields.caveats import translated_caveat
from microzone.fields.cell_remarks import cell_remark
from microzone.fields.words import label_of, text_of, title_of
from microzone.language import translate
from microzone.outputs.depth_scale import enlarged_depth
from microzone.outputs.figures.histories import draw_histories, records_with_loops
from microzone.outputs.figures.style import (
    CHART_DPI,
    CODE_COLOURS,
    GRID_OPACITY,
    INK,
    STYLE,
    use_plain_numbers,
)
from microzone.outputs.place import Place

_BLUE = "#0072b2"
_RED = "#d55e00"
_GREY = "#737373"
_BEDROCK_GREY = "#d9d9d9"
_FILLED_TINT = "#fdf3dc"
# The spectra of building codes are drawn up to this period, in seconds.
_LONGEST_CODE_PERIOD = 4
# These fields are listed beside the plots, and the ground classes follow them.
_LISTED_FIELDS = (
    "period",
    "cell_period",
    "period_least",
    "period_basis",
    "period_2",
    "period_lengthened",
    "amplification",
    "vs30",
    "vs30_basis",
    "log_depth",
    "bedrock_depth",
    "bedrock_estimate",
    "water_depth",
    "intensity",
    "intensity_shaking",
    "pga_rock",
    "pga",
    "pgv",
    "pgd",
    "peak_strain",
    "pga_vertical",
    "rotation",
)
# A soil is named if it takes up this fraction of the height of the column.
_THINNEST_NAMED = 1 / 30
# A footnote is broken into lines of this many characters.
_FOOTNOTE_WIDTH = 70
# The rows of the list are this many points apart.
_ROW_SPACING = 15


def draw_place(place: Place, path: Path) -> None:
    """Write the page as a picture. It has spectra and peaks only if the place has tables of them."""
    has_peaks = "profile" in place.tables
    with mpl.rc_context(STYLE):
        layout = _panel_layout(place)
        figure = Figure(figsize=(13, max(4 * len(layout), 5.4)), layout="constrained")
        panels = figure.subplot_mosaic(layout)
        figure.suptitle(textwrap.shorten(place.title, 100), x=0.01, ha="left", size=15, weight="bold")
        _draw_amplification(panels["curve"], place)
        if "spectra" in panels:
            _draw_spectra(panels["spectra"], place)
        if "column" in panels:
            _draw_column(panels["column"], place)
        if has_peaks:
            _draw_peaks(panels, place.tables["profile"])
        if "loops" in panels:
            draw_histories(panels["loops"], panels["record"], place)
        _list_numbers(panels.pop("numbers"), place)
        for axes in panels.values():
            axes.grid(alpha=GRID_OPACITY)
            use_plain_numbers(axes.xaxis)
            use_plain_numbers(axes.yaxis)
        figure.savefig(path, dpi=CHART_DPI)


def _panel_layout(place: Place) -> list:
    """The names of the panels, row by row. A panel that is named more than once is wider or taller."""
    rows = []
    if "spectra" in place.tables:
        rows.append(["curve", "curve", "spectra", "spectra", "numbers", "numbers"])
    if "profile" in place.tables:
        rows.append(["column", "strain", "acceleration", "displacement", "numbers", "numbers"])
    if records_with_loops(place):
        rows.append(["loops", "loops", "record", "record", "record", "record"])
    return rows or [["column", "curve", "curve", "numbers", "numbers"]]


def _draw_amplification(axes: Axes, place: Place) -> None:
    curves = place.tables["amplification"]
    period = curves["period"]
    axes.plot(period, curves["linear"], color=_BLUE, label=translate("Small strain"))
    if "strain_compatible" in curves:
        axes.plot(period, curves["strain_compatible"], color=_RED, label=translate("In the earthquake"))
    _finish_period_plot(axes, period, translate("Surface / rock outcrop"))


def _draw_spectra(axes: Axes, place: Place) -> None:
    """Draw the response spectra at the surface and on rock, and those of the building codes."""
    spectra = place.tables["spectra"]
    period = spectra["period"]
    axes.plot(period, spectra["surface"], color=_RED, linewidth=2, label=translate("Surface"))
    if "spread" in spectra:
        # The spread is the standard deviation of the natural logarithm.
        low = spectra["surface"] * np.exp(-spectra["spread"])
        high = spectra["surface"] * np.exp(spectra["spread"])
        label = translate("± one standard deviation")
        axes.fill_between(period, low, high, color=_RED, alpha=0.15, linewidth=0, label=label)
    axes.plot(period, spectra["rock"], color=_GREY, label=translate("Rock outcrop"))
    code_spectra = spectra[period <= _LONGEST_CODE_PERIOD].set_index("period").filter(regex="^class_")
    for (name, ordinates), colour in zip(code_spectra.items(), CODE_COLOURS, strict=False):
        # The title of a ground class ends with the name of its code, after a comma.
        _, _, code = title_of(field_named(name)).partition(", ")
        axes.plot(ordinates, "--", color=colour, linewidth=1.2, label=f"{code}: {place.numbers[name]}")
    _finish_period_plot(axes, period, translate("Spectral acceleration at 5% damping, g"))


def _finish_period_plot(axes: Axes, periods: pd.Series, label: str) -> None:
    """Label the axes of a plot against period, and make room above the curves for a legend."""
    axes.set(xscale="log", xlim=(periods.min(), periods.max()), xlabel=translate("Period, s"), ylabel=label)
    _, legend_labels = axes.get_legend_handles_labels()
    legend_rows = (len(legend_labels) + 1) // 2
    axes.set_ylim(0, axes.dataLim.y1 * (1.06 + 0.06 * legend_rows))
    axes.legend(frameon=False, fontsize=8, ncols=2, loc="upper left")


def _draw_column(axes: Axes, place: Place) -> None:
    """Draw Vs against depth, with the logged soils, the filled soil, the rock and the water table."""
    # The last row of the table is the rock.
    layers = place.tables["column"]
    rock_depth = layers["top"].iloc[-1]
    plot_depth = max(1.08 * rock_depth, 5)
    logged_depth = min(place.numbers["log_depth"], rock_depth)
    fraction_of_height = _scale_depth(axes, logged_depth, rock_depth, plot_depth)
    met_bedrock = layers["filled"].iloc[-1] == 0
    _draw_velocity(axes, layers, plot_depth if met_bedrock else logged_depth, plot_depth)
    if "strain_compatible" in place.tables["amplification"] and "profile" in place.tables:
        profile = place.tables["profile"]
        axes.plot(profile["vs"], profile["depth"], color=_RED)

    axes.axhspan(rock_depth, plot_depth, color=_BEDROCK_GREY, linewidth=0)
    rock = translate("bedrock") if place.numbers["reaches_bedrock"] else translate("bedrock, estimated")
    middle_of_rock = (rock_depth + plot_depth) / 2
    axes.text(0.03, middle_of_rock, rock, transform=axes.get_yaxis_transform(), va="center", size=8)
    axes.axhspan(logged_depth, rock_depth, color=_FILLED_TINT, linewidth=0, zorder=0)
    for soil, top, bottom in _named_runs(layers[:-1], logged_depth):
        axes.axhline(bottom, color=INK, linewidth=0.3)
        upper, lower = fraction_of_height(np.array([top, bottom]))
        if soil and lower - upper > _THINNEST_NAMED:
            middle = 1 - (upper + lower) / 2
            axes.text(
                0.95, middle, soil, transform=axes.transAxes, ha="right", va="center", size=8, color=_GREY
            )
    if place.numbers["water_depth"] < plot_depth:
        axes.axhline(place.numbers["water_depth"], color=_BLUE, linewidth=0.8, linestyle=":")
    axes.set(ylim=(plot_depth, 0), xlim=(0, None), xlabel=translate("Vs, m/s"))


def _scale_depth(
    axes: Axes, logged_depth: float, rock_depth: float, plot_depth: float
) -> Callable[[Floats], Floats]:
    """Set up the axis of depth, and return the fraction of its height at which a depth lies.

    A short log above deep filled soil has the upper half of the axis to itself.
    """
    enlarged = enlarged_depth(logged_depth, rock_depth)
    depths = [0, enlarged or plot_depth / 2, plot_depth]
    fractions = [0, 0.5, 1]

    def fraction_of_height(depth: Floats) -> Floats:
        return np.interp(depth, depths, fractions)

    def depth_at(fraction: Floats) -> Floats:
        return np.interp(fraction, fractions, depths)

    label = translate("Depth, m")
    if enlarged:
        axes.set_yscale("function", functions=(fraction_of_height, depth_at))
        deep_ticks = np.asarray(MaxNLocator(5, steps=[1, 2, 5]).tick_values(0, plot_depth))
        is_clear_of_change = (fraction_of_height(deep_ticks) > 0.55) & (deep_ticks <= plot_depth)
        axes.set_yticks([0, enlarged / 2, enlarged, *deep_ticks[is_clear_of_change]])
        label += "\n" + translate("The scale of depth changes at {depth} m.", depth=enlarged)
    axes.set_ylabel(label)
    return fraction_of_height


def _draw_velocity(axes: Axes, layers: pd.DataFrame, seen_depth: float, plot_depth: float) -> None:
    """Draw the steps of Vs: solid down to `seen_depth`, and dashed below it."""
    edges = np.append(layers["top"], plot_depth)
    depth = edges.repeat(2)[1:-1]
    vs = layers["vs"].to_numpy().repeat(2)
    is_seen = (edges[:-1] < seen_depth).repeat(2)
    axes.plot(vs[is_seen], np.minimum(depth[is_seen], seen_depth), color=_BLUE, linewidth=1.5)
    is_unseen = (edges[1:] >= seen_depth).repeat(2)
    axes.plot(vs[is_unseen], np.maximum(depth[is_unseen], seen_depth), "--", color=_BLUE, linewidth=1.1)


def _named_runs(layers: pd.DataFrame, logged_depth: float) -> list[tuple[str, float, float]]:
    """The name, top and bottom of each run of logged layers of one soil, and then of the filled soil."""
    logged = layers[layers["top"] < logged_depth]
    starts_run = logged["soil"] != logged["soil"].shift()
    runs = logged.groupby(starts_run.cumsum()).agg({"soil": "first", "top": "min", "bottom": "max"})
    named = [(translate(soil), top, min(bottom, logged_depth)) for soil, top, bottom in runs.to_numpy()]
    if layers["filled"].any():
        named.append((translate("not logged"), logged_depth, layers["bottom"].max()))
    return named


def _draw_peaks(panels: dict[str, Axes], profile: pd.DataFrame) -> None:
    """Draw the peak strain, acceleration and displacement against the depth axis of the column."""
    quantities = (
        ("strain", 100, translate("Peak strain, %")),
        ("acceleration", 1, translate("Peak acceleration, g")),
        ("displacement", 100, translate("Peak displacement, cm")),
    )
    for name, unit_factor, label in quantities:
        axes = panels[name]
        axes.plot(unit_factor * profile[name], profile["depth"], ".-", color=_RED, markersize=3)
        axes.sharey(panels["column"])
        axes.set(xlim=(0, 1.1 * unit_factor * profile[name].max()), xlabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(4))


def _list_numbers(axes: Axes, place: Place) -> None:
    """List the main values, with a footnote for each caveat that applies to any of them."""
    axes.set_axis_off()
    repeated = _repeated_fields(place)
    names = [name for name in _LISTED_FIELDS if name in place.numbers and name not in repeated]
    names += [name for name in place.numbers if name.startswith("class_")]
    fields = [field_named(name) for name in names]
    caveats = {name: place.caveats[name].text for name in names if name in place.caveats}
    marks = dict(zip(dict.fromkeys(caveats.values()), ascii_lowercase, strict=False))

    def write(text: str, x: float, row: int, **style: Any) -> None:
        offset = (0, -_ROW_SPACING * row)
        axes.annotate(
            text, (x, 1), offset, xycoords="axes fraction", textcoords="offset points", va="top", **style
        )

    for row, field in enumerate(fields):
        write(label_of(field), 0.05, row)
        write(text_of(field, place.numbers[field.name]), 0.95, row, ha="right")
        if field.name in caveats:
            write(marks[caveats[field.name]], 0.96, row, color=_RED, size=8)
    footnotes = [
        textwrap.fill(f"{mark}  {translated_caveat(caveat)}", _FOOTNOTE_WIDTH, subsequent_indent="    ")
        for caveat, mark in marks.items()
    ]
    if place.numbers.get("cell_cause"):
        footnotes.append(textwrap.fill(cell_remark(place.numbers), _FOOTNOTE_WIDTH))
    write("\n".join(footnotes), 0.05, len(fields) + 1, color=_RED, size=8)


def _repeated_fields(place: Place) -> list[str]:
    """The listed fields that would add nothing at this place."""
    repeated = ["bedrock_estimate" if place.numbers["reaches_bedrock"] else "bedrock_depth"]
    if not place.tables["column"]["filled"].any():
        repeated += ["period_least", "period_basis", "vs30_basis", "log_depth"]
    return repeated
