"""The amplification curves of the mapped units."""

import math
import textwrap

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from microzone.language import number, translate
from microzone.outputs.figures.style import CHART_DPI, GRID_OPACITY, STYLE, set_margins
from microzone.results.results import Results

_MOST_PANELS = 16
_PERIOD_TICKS = (0.1, 0.3, 1, 3, 10)
_BLUE = "#225ea8"


def draw_unit_curves(results: Results) -> None:
    """Write amplification_curves.png, with a panel for each unit that shows its best-drilled polygon."""
    if "polygons" not in results.layers:
        return
    polygons = _best_drilled_of_each_unit(results.layers["polygons"])
    if polygons.empty:
        return
    with mpl.rc_context(STYLE):
        figure = _draw_panels(polygons, results.layers["curves"])
        figure.savefig(results.folder / "maps" / "amplification_curves.png", dpi=CHART_DPI)


def _best_drilled_of_each_unit(polygons: pd.DataFrame) -> pd.DataFrame:
    on_soil = polygons[polygons["period"] > 0]
    best_first = on_soil.sort_values(["basis", "borehole_count"], ascending=[True, False])
    return best_first.drop_duplicates("unit").head(_MOST_PANELS).sort_values("unit")


def _draw_panels(polygons: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    """Draw a panel for each polygon, in a grid that is as near to a square as it can be."""
    across = math.ceil(math.sqrt(len(polygons)))
    down = math.ceil(len(polygons) / across)
    figure = Figure(figsize=(max(3.4 * across, 6), 2.6 * down + 1))
    set_margins(figure, left=0.75, bottom=0.7, right=0.2, top=0.8)
    figure.subplots_adjust(wspace=0.08, hspace=0.3)
    panels = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    for axes, (_, polygon) in zip(panels, polygons.iterrows(), strict=False):
        _draw_curve(axes, polygon, curves[curves["curve"] == polygon["curve"]])
    for axes in panels[len(polygons) :]:
        axes.set_visible(False)
    panels[0].set_ylim(bottom=0)
    title = translate("Linear amplification: mean and range")
    figure.suptitle(title, x=0.01, ha="left", size=14, weight="bold")
    figure.supxlabel(translate("Period, s"), size=10)
    figure.supylabel(translate("Surface / rock outcrop"), size=10)
    return figure


def _draw_curve(axes: Axes, polygon: pd.Series, curve: pd.DataFrame) -> None:
    """Draw a polygon's mean curve and its range. The curve is dashed if bedrock was not reached."""
    period = curve["period"]
    line_style = "-" if polygon["reaches_bedrock"] else "--"
    axes.fill_between(period, curve["minimum"], curve["maximum"], color=_BLUE, alpha=0.2, linewidth=0)
    axes.plot(period, curve["mean"], line_style, color=_BLUE)
    axes.set(xscale="log", xlim=(period.min(), period.max()))
    axes.set_xticks(_PERIOD_TICKS, [number(tick) for tick in _PERIOD_TICKS])
    axes.minorticks_off()
    axes.grid(alpha=GRID_OPACITY)
    axes.set_title(textwrap.shorten(polygon["unit"], 34, placeholder="…"), loc="left", weight="bold", size=10)
    axes.text(0.97, 0.95, _caption(polygon), transform=axes.transAxes, ha="right", va="top", size=8)


def _caption(polygon: pd.Series) -> str:
    """Say which polygon is shown, and what its curve rests on."""
    basis = translate(polygon["basis"])
    if polygon["borehole_count"]:
        basis += f": {polygon['borehole_count']}"
    if polygon.get("values_from") == "cells":
        basis = translate("a sample of its cells")
    lines = [translate("polygon {number}", number=polygon["polygon"]), basis]
    if not polygon["reaches_bedrock"]:
        lines.append(translate("provisional: bedrock estimated"))
    return "\n".join(lines)
