"""Each zone's design spectrum, drawn over its computed spectra and those of the codes."""

import math
from itertools import cycle
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from microzone.fields import field_named
from microzone.fields.caveats import status_of
from microzone.fields.words import text_of, title_of
from microzone.language import number, translate
from microzone.outputs.figures.maps import maps_folder
from microzone.outputs.figures.style import (
    CODE_COLOURS,
    GRID_OPACITY,
    INK,
    STYLE,
    set_margins,
    use_plain_numbers,
)
from microzone.results.results import Results
from microzone.results.zones import code_columns, spectra_of_level

_PANELS_A_PAGE = 12
_PANELS_ACROSS = 3
# The report's map shows the spectra of the smaller zones.
_MOST_ZONES = 48
_DPI = 120
_PERIOD_TICKS = (0.03, 0.1, 0.3, 1, 3)
_BLUE = "#225ea8"
_RED = "#b2182b"


def draw_design_spectra(results: Results) -> list[Path]:
    """Write the pages of the level's spectra, with a panel for each zone, and return their paths."""
    spectra = spectra_of_level(results)
    if spectra.empty:
        return []
    zones = results.layers["zones"]
    zones = zones.assign(caveat=results.doubts_in_table(field_named("design_pga", "zones"), zones).texts)
    zones = zones[zones["zone_id"].isin(spectra["zone_id"])].nlargest(_MOST_ZONES, "area").sort_index()
    paths = []
    for page, start in enumerate(range(0, len(zones), _PANELS_A_PAGE), start=1):
        paths.append(maps_folder(results) / f"design_spectra_{page}.png")
        with mpl.rc_context(STYLE):
            figure = _draw_page(zones.iloc[start : start + _PANELS_A_PAGE], spectra, results)
            figure.savefig(paths[-1], dpi=_DPI)
    return paths


def _draw_page(zones: pd.DataFrame, spectra: pd.DataFrame, results: Results) -> Figure:
    assert results.level
    across = min(len(zones), _PANELS_ACROSS)
    down = math.ceil(len(zones) / across)
    figure = Figure(figsize=(10.5, 2.5 * down + 2.1))
    set_margins(figure, left=0.75, bottom=0.65, right=0.2, top=1.45)
    figure.subplots_adjust(wspace=0.06, hspace=0.34)
    panels = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    percentile = results.settings["zones"]["spectra"]["percentile"]
    for axes, (_, zone) in zip(panels, zones.iterrows(), strict=False):
        _draw_zone(axes, zone, spectra[spectra["zone_id"] == zone["zone_id"]], percentile)
    for axes in panels[len(zones) :]:
        axes.set_visible(False)
    # The top of each panel is left free for its figures.
    panels[0].set_ylim(0, 1.2 * panels[0].get_ylim()[1])
    use_plain_numbers(panels[0].yaxis)

    height = figure.get_figheight()
    title = f"{translate('Design spectra')}. {results.level.title}"
    figure.suptitle(title, x=0.01, y=1 - 0.1 / height, ha="left", size=13, weight="bold")
    keys = {
        label: key for axes in panels for key, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    corner = (0.005, 1 - 0.38 / height)
    figure.legend(keys.values(), keys, loc="upper left", bbox_to_anchor=corner, ncols=3, frameon=False)
    figure.supxlabel(translate("Period, s"), size=10)
    figure.supylabel(translate("Spectral acceleration, g"), size=10)
    return figure


def _draw_zone(axes: Axes, zone: pd.Series, spectra: pd.DataFrame, percentile: float) -> None:
    spectra = spectra[spectra["period"] > 0]
    period = spectra["period"]
    axes.plot(
        period, spectra["acceleration"], color=_RED, linewidth=2, zorder=4, label=translate("Design spectrum")
    )
    computed = translate("Computed, {percentile:g}th percentile", percentile=percentile)
    axes.plot(period, spectra["computed"], color=_BLUE, zorder=3, label=computed)
    band = {"color": _BLUE, "alpha": 0.18, "linewidth": 0, "label": translate("Computed, least to greatest")}
    axes.fill_between(period, spectra["minimum"], spectra["maximum"], **band)  # type: ignore[arg-type]
    axes.plot(period, spectra["rock"], ":", color=INK, linewidth=1, label=translate("Rock spectrum"))
    classes = []
    for (column, class_name), colour in zip(code_columns(spectra).items(), cycle(CODE_COLOURS)):
        field = field_named(class_name)
        _, _, code = title_of(field).rpartition(", ")
        axes.plot(period, spectra[column], "--", color=colour, linewidth=1.2, label=code)
        classes.append(text_of(field, zone[class_name]))

    axes.set(xscale="log", xlim=(period.min(), period.max()))
    axes.set_xticks(_PERIOD_TICKS, [number(tick) for tick in _PERIOD_TICKS])
    axes.minorticks_off()
    axes.grid(alpha=GRID_OPACITY)
    title = translate("{zone}, degree {degree:g}", zone=zone["zone_id"][:16], degree=zone["intensity"])
    if classes:
        title += "; " + translate("class {names}", names=", ".join(classes))
    axes.set_title(title, loc="left", weight="bold", size=9.5)
    axes.text(0.02, 0.97, _caption(zone), transform=axes.transAxes, va="top", size=8)


def _caption(zone: pd.Series) -> str:
    caption = translate(
        "{pga:.2f} g; plateau {plateau:.2f} g at {start:.2f}–{end:.2f} s",
        pga=zone["design_pga"],
        plateau=zone["plateau"],
        start=zone["corner_b"],
        end=zone["corner_c"],
    )
    remarks = []
    if round(zone["spectrum_scale"], 2) != 1:
        remarks.append(translate("scaled by {scale:.2f}", scale=zone["spectrum_scale"]))
    if pd.notna(zone["caveat"]):
        remarks.append(translate(status_of(zone["caveat"])).lower())
    return f"{caption}\n{'; '.join(remarks)}"
