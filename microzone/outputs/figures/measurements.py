"""Measured against computed: the periods of all stations, and their curves overlaid."""

import math
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from microzone.language import translate
from microzone.outputs.figures.style import (
    CHART_DPI,
    GRID_OPACITY,
    INK,
    STYLE,
    set_margins,
    use_plain_numbers,
)
from microzone.results.results import Results

_MOST_PANELS = 12
_MOST_PANELS_ACROSS = 3
_MOST_NAMED_STATIONS = 15
_LONGEST_NAME = 20
# A spectral ratio that rises above this is drawn on a logarithmic axis.
_HIGHEST_ON_LINEAR_AXIS = 15
_BLUE = "#225ea8"
_ORANGE = "#d95f02"
_GREY = "#8c8c8c"


def draw_measurements(results: Results) -> list[Path]:
    """Write the figures that have something to show, and return their paths."""
    if "measurements" not in results.layers:
        return []
    stations = results.layers["measurements"]
    paths = []
    with mpl.rc_context(STYLE):
        figures = {
            "measured_periods": _period_figure(stations),
            "measured_curves": _curve_figure(stations, results.layers["measured_curves"]),
        }
        for name, figure in figures.items():
            if figure is not None:
                path = results.folder / "maps" / f"{name}.png"
                path.parent.mkdir(exist_ok=True)
                figure.savefig(path, dpi=CHART_DPI)
                paths.append(path)
    return paths


def _period_figure(stations: pd.DataFrame) -> Figure | None:
    """Plot the computed period against the measured one, for the stations that have both."""
    stations = stations[(stations["measured_period"] > 0) & (stations["computed_period"] > 0)]
    if stations.empty:
        return None
    figure = _blank_figure(width=6.4, height=7.0)
    axes = figure.subplots()
    periods = stations[["measured_period", "computed_period", "matched_period"]]
    limits = np.array([periods.min(axis=None) / 1.5, periods.max(axis=None) * 1.5])

    label = translate("Within 20%")
    axes.fill_between(limits, 0.8 * limits, 1.2 * limits, color=_GREY, alpha=0.2, linewidth=0, label=label)
    axes.plot(limits, limits, color=_GREY, linewidth=0.8)
    _draw_stations(axes, stations)
    if len(stations) <= _MOST_NAMED_STATIONS:
        _label_stations(axes, stations)

    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, aspect="equal")
    axes.set(xlabel=translate("Measured period, s"), ylabel=translate("Computed fundamental period, s"))
    spans_a_decade = limits[1] > 10 * limits[0]
    for axis in (axes.xaxis, axes.yaxis):
        _set_log_ticks(axis, (1, 2, 5) if spans_a_decade else (1, 1.5, 2, 3, 5, 7))
    axes.grid(alpha=GRID_OPACITY)
    figure.legend(loc="lower center", ncols=2, frameon=False, fontsize=8)
    _set_title(figure, translate("Measured and computed periods"))
    return figure


def _draw_stations(axes: Axes, stations: pd.DataFrame) -> None:
    """Mark each station by its role and quality, and mark the higher mode where that is what matches."""
    on_bedrock = stations["reaches_bedrock"]
    poor_peak = stations["quality"].isin(["unclear", "unreliable"])
    sound = on_bedrock & ~poor_peak
    size = 6 if len(stations) < 100 else 3.5
    groups = (
        (sound & stations["used"], "o", _BLUE, _BLUE, translate("Fixes bedrock; computed without it")),
        (sound & ~stations["used"], "s", _ORANGE, _ORANGE, translate("Only checks the model")),
        (on_bedrock & poor_peak, "s", _ORANGE, "none", translate("Peak fails the SESAME criteria")),
        (~on_bedrock, "^", INK, "none", translate("Computed with estimated bedrock")),
    )
    for chosen, marker, edge, face, label in groups:
        if chosen.any():
            measured, computed = stations.loc[chosen, ["measured_period", "computed_period"]].to_numpy().T
            style: dict = {"markeredgecolor": edge, "markerfacecolor": face, "markeredgewidth": 0.8}
            axes.plot(measured, computed, marker, markersize=size, alpha=0.85, label=label, **style)

    higher_mode = stations[stations["mode"].fillna(1) > 1]
    if len(higher_mode):
        measured = higher_mode["measured_period"]
        matched = higher_mode["matched_period"]
        axes.vlines(measured, matched, higher_mode["computed_period"], color=INK, lw=0.6, ls=":")
        label = translate("The higher mode that matches")
        axes.plot(measured, matched, "x", color=INK, markersize=size, label=label)


def _label_stations(axes: Axes, stations: pd.DataFrame) -> None:
    """Write each station's name on the side that faces away from the nearest stations."""
    points = stations[["measured_period", "computed_period"]].to_numpy()
    for name, point in zip(stations["station"], points, strict=True):
        # Each other station pushes the name away, by the inverse square of its distance on the plot.
        separation = np.log(point / points)
        distance = np.hypot(*separation.T)[:, None]
        push = (separation / (distance**3 + 1e-9)).sum(axis=0)
        goes_right, goes_up = push >= 0
        offset = (4 if goes_right else -4, 3 if goes_up else -8)
        alignment = "left" if goes_right else "right"
        axes.annotate(_shortened(name), point, offset, textcoords="offset points", ha=alignment, size=7)


def _curve_figure(stations: pd.DataFrame, curves: pd.DataFrame) -> Figure | None:
    """Overlay measured and computed curves. Of many, show an even sample from short periods to long."""
    stations = stations.set_index("station")
    candidates = _curves_worth_showing(stations, curves)
    if candidates.empty:
        return None
    count = min(len(candidates), _MOST_PANELS)
    shown = candidates.iloc[np.linspace(0, len(candidates) - 1, count).round().astype(int)]

    across = min(count, _MOST_PANELS_ACROSS)
    down = math.ceil(count / across)
    figure = _blank_figure(width=max(3.3 * across, 6.4), height=max(2.4 * down, 3.2) + 1.3)
    for panel, row in enumerate(shown.itertuples(), start=1):
        curve = curves[(curves["station"] == row.station) & (curves["ratio"] == row.ratio)]
        _draw_curve(figure.add_subplot(down, across, panel), stations.loc[row.station], curve)

    lines_by_label: dict[str, Artist] = {}
    for axes in figure.axes:
        lines, labels = axes.get_legend_handles_labels()
        lines_by_label.update(zip(labels, lines, strict=True))
    handles = lines_by_label.values()
    figure.legend(handles=handles, loc="lower center", ncols=max(across, 2), frameon=False, fontsize=8)
    title = translate("Measured and computed curves")
    if count < len(candidates):
        title = translate(
            "Measured and computed curves: {shown} of {total}", shown=count, total=len(candidates)
        )
    _set_title(figure, title)
    return figure


def _curves_worth_showing(stations: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """A row for each station and spectral ratio, in order of measured period.

    These are the measured curves. If there are none, they are the computed curves with a picked period.
    """
    curves = curves.assign(peak=curves["station"].map(stations["measured_period"]))
    chosen = curves["measured"].notna()
    if not chosen.any():
        chosen = curves["peak"].notna() & curves["computed"].notna()
    return curves[chosen].drop_duplicates(["station", "ratio"]).sort_values("peak", kind="stable")


def _draw_curve(axes: Axes, station: pd.Series, curve: pd.DataFrame) -> None:
    """Draw one station's panel. Its `ratio` is empty if it has only a picked period."""
    period = curve["period"]
    ratio = curve["ratio"].iloc[0]
    if ratio:
        low = curve["measured_low"]
        high = curve["measured_high"]
        axes.fill_between(period, low, high, color=_ORANGE, alpha=0.2, linewidth=0)
        label = translate("Measured, ± one standard deviation")
        axes.plot(period, curve["measured"], color=_ORANGE, label=label)
    if station["measured_period"] > 0:
        label = translate("Measured period")
        axes.axvline(station["measured_period"], color=_ORANGE, linestyle=":", label=label)
    if station["reaches_bedrock"]:
        axes.plot(period, curve["computed"], color=_BLUE, linewidth=1.1, label=translate("Computed"))
    elif curve["computed"].notna().any():
        label = translate("Computed, bedrock not reached")
        axes.plot(period, curve["computed"], "--", color=_BLUE, linewidth=1.1, label=label)

    axes.set(xscale="log", xlim=(period.min(), period.max() * 1.02), xlabel=translate("Period, s"))
    axes.set_ylabel(translate(ratio) if ratio else translate("Surface / rock outcrop"))
    if curve[["measured", "computed"]].max(axis=None) > _HIGHEST_ON_LINEAR_AXIS:
        axes.set_yscale("log")
        _set_log_ticks(axes.yaxis, (1, 3))
    else:
        axes.set_ylim(bottom=0)
        use_plain_numbers(axes.yaxis)
    _set_log_ticks(axes.xaxis, (1, 3))
    axes.grid(alpha=GRID_OPACITY)
    axes.set_title(_shortened(str(station.name)), loc="left", weight="bold", size=10)
    axes.set_title(translate(station["quality"]), loc="right", size=8)


def _blank_figure(width: float, height: float) -> Figure:
    """A figure of this size in inches, with room for a title above and a legend below."""
    figure = Figure(figsize=(width, height))
    set_margins(figure, left=0.7, bottom=1.1, right=0.2, top=0.75)
    figure.subplots_adjust(wspace=0.25, hspace=0.45)
    return figure


def _set_title(figure: Figure, title: str) -> None:
    figure.suptitle(title, x=0.01, y=0.99, ha="left", size=14, weight="bold")


def _set_log_ticks(axis: Axis, multiples: tuple[float, ...]) -> None:
    """Put ticks, in plain numbers, at these multiples of each power of ten."""
    axis.set_major_locator(LogLocator(subs=multiples))
    axis.set_minor_locator(NullLocator())
    use_plain_numbers(axis)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
