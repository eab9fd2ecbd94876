"""A geological section, with the boreholes in it and the period above it."""

import textwrap
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.fields import field_named
from microzone.language import number, translate
from microzone.outputs.depth_scale import enlarged_depth
from microzone.outputs.figures.style import AREA_PATTERNS, CHART_DPI, GRID_OPACITY, INK, PATTERN_COLOUR, STYLE
from microzone.outputs.legend import legend_for
from microzone.outputs.themes import DOTS, HATCH

_ROCK_GREY = "#b5b0ab"
_ESTIMATED_ROCK_GREY = "#dcd9d6"
# Filled soil is veiled with this, so that it is paler than logged soil.
_VEIL = (1, 1, 1, 0.35)
_NO_UNIT_WHITE = "#ffffff"
_BLUE = "#1f4e9c"
_UNIT_COLOURS = (*mpl.colormaps["Set3"].colors[:8], *mpl.colormaps["tab20"].colors[:14])  # type: ignore[attr-defined]
# This is A4 landscape, in inches.
_PAGE_SIZE = (11.7, 8.3)
# A borehole is drawn as wide as this many of the section's columns.
_BOREHOLE_WIDTH = 5
_LONGEST_NAME = 20
# The enlarged panel goes as deep as this percentile of the logged depth along the line.
_LOGGED_PERCENTILE = 90
# A line with this many straight parts or more is taken for a curve, and its bends are not marked.
_PARTS_OF_A_CURVE = 12


class SectionBoreholes(NamedTuple):
    """The boreholes shown in a section, with the distance of each along the line and off it, in metres."""

    names: np.ndarray
    along: Floats
    offset: Floats
    columns: Columns


@dataclass(frozen=True)
class GeologicalSection:
    """The ground model along a line through `vertices`, sampled at the even distances `along`.

    `fields` and the elevation `ground` have a value at each distance. `columns` has a soil column only for
    the distances that are `known`. Layers are coloured by unit if `by_unit` is true, and otherwise by Vs.
    """

    title: str
    vertices: Floats
    along: Floats
    ground: Floats | None
    known: Flags
    columns: Columns
    by_unit: bool
    fields: dict[str, Floats]
    boreholes: SectionBoreholes

    def surface(self, along: Floats) -> Floats:
        """The elevation of the ground at these distances, or zero if the section has no elevations."""
        if self.ground is None:
            return np.zeros(len(along))
        return np.interp(along, self.along, self.ground)


def draw_section(section: GeologicalSection, depth: float | None, file: BinaryIO, kind: str) -> None:
    """Write the section as a picture of a `kind` such as "png".

    It reaches `depth` metres below the lowest ground, or else a little below the deepest soil. If that is
    far below the logs, a further panel shows the logged ground enlarged.
    """
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=_PAGE_SIZE, layout="constrained")
        enlarged = None if depth else enlarged_depth(_logged_depth(section), section.columns.depth.max())
        depths = [enlarged, depth] if enlarged else [depth]
        heights = (1, 1.8, 1.8) if enlarged else (1, 3.2)
        above, *below = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        title = translate("Geological section")
        figure.suptitle(f"{title}: {textwrap.shorten(section.title, 80)}", x=0.01, ha="left", size=14)
        period_keys = _draw_period(above, section)
        _draw_legend(above, period_keys)
        for axes, depth_shown in zip(below, depths, strict=True):
            ground_keys = _draw_ground(axes, section, depth_shown)
        # The panels have the same keys. The legend may run on beside the lower one.
        _draw_legend(below[0], ground_keys).set_in_layout(not enlarged)
        _name_boreholes(below[0], section.boreholes)
        _draw_distance_axis(below[-1], section)
        for axis in (above.yaxis, *(axes.yaxis for axes in below), below[-1].xaxis):
            # Adding zero turns a negative zero into a plain one.
            axis.set_major_formatter(FuncFormatter(lambda value, _: number(value + 0.0, ".10g")))
        if section.ground is None:
            for axes in below:
                axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(abs(value))))
        figure.savefig(file, format=kind, dpi=CHART_DPI)


def _logged_depth(section: GeologicalSection) -> float:
    """The depth in m within which most of the section is logged. One deep borehole does not set it."""
    return float(np.percentile(section.columns.log_depth, _LOGGED_PERCENTILE))


def _draw_legend(axes: Axes, keys: list[Artist]) -> Legend:
    # Labels are passed apart, or one that starts with an underscore would be dropped.
    labels = [textwrap.fill(str(key.get_label()), 30) for key in keys]
    return axes.legend(keys, labels, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)


def _draw_period(axes: Axes, section: GeologicalSection) -> list[Artist]:
    """Draw the fundamental period with its range, in a line that tells its basis, and return the keys."""
    fields = section.fields
    keys: list[Artist] = []
    is_generic = fields["ground_supported"] == 0
    kinds = (
        (fields["reaches_bedrock"] == 1, "-", translate("Fundamental period")),
        ((fields["reaches_bedrock"] == 0) & ~is_generic, "--", translate("Period, estimated from evidence")),
        (is_generic, ":", translate("Period, by a generic profile")),
    )
    for chosen, line_style, label in kinds:
        if chosen.any():
            period = np.where(chosen, fields["period"], np.nan)
            keys += axes.plot(section.along, period, line_style, color=_BLUE, label=label)
    if "period_p16" in fields:
        low = fields["period_p16"]
        high = fields["period_p84"]
        label = translate("16th to 84th percentile")
        keys.append(axes.fill_between(section.along, low, high, color=_BLUE, alpha=0.2, lw=0, label=label))
    axes.set(ylabel=translate("Period, s"), ylim=(0, None))
    axes.grid(alpha=GRID_OPACITY)
    return keys


def _draw_ground(axes: Axes, section: GeologicalSection, depth: float | None) -> list[Artist]:
    """Draw the rock, the soil over it and the boreholes in it, and return the keys."""
    along = section.along
    surface = section.surface(along)
    soil_depth = np.full(len(along), np.nan)
    soil_depth[section.known] = section.columns.depth
    soil_base = surface - soil_depth
    # A borehole shows only the soil that was logged in it.
    logged = section.boreholes.columns.logged_soil()
    if depth:
        bottom = surface.min() - depth
    else:
        deepest_log = logged.depth.max(initial=0)
        margin = 0.15 * max(section.columns.depth.max(), deepest_log, 10)
        bottom = min(np.nanmin(soil_base), surface.min() - deepest_log) - margin

    model_colours, log_colours, keys = _layer_colours(section, logged)
    keys += _draw_rock(axes, section, bottom)
    spacing = along[1] - along[0]
    layers = _layer_rectangles(section.columns, along[section.known], surface[section.known], spacing)
    axes.add_collection(PolyCollection(layers, fc=model_colours, lw=0, antialiased=False, rasterized=True))
    axes.plot(along, surface, color=INK, linewidth=0.9)
    keys += _veil_filled_soil(axes, section, soil_base)
    for reaches_bedrock, line_style in ((1, "-"), (0, "--")):
        rockhead = np.where(section.fields["reaches_bedrock"] == reaches_bedrock, soil_base, np.nan)
        axes.plot(along, rockhead, line_style, color=INK, linewidth=0.9)
    keys += _draw_levels(axes, section)
    keys += _draw_boreholes(axes, section, logged, log_colours, width=_BOREHOLE_WIDTH * spacing)

    label = translate("Depth, m") if section.ground is None else translate("Elevation, m")
    headroom = 0.02 * (surface.max() - bottom)
    axes.set(ylabel=label, ylim=(bottom, surface.max() + headroom))
    return keys


def _draw_rock(axes: Axes, section: GeologicalSection, bottom: float) -> list[Artist]:
    """Fill the ground behind the soil: grey for bedrock, and paler where that is only estimated."""
    surface = section.surface(section.along)
    bedrock = {"color": _ROCK_GREY, "label": translate("Bedrock")}
    estimated = {"color": _ESTIMATED_ROCK_GREY, "label": translate("Bedrock, estimated")}
    styles: dict[int, dict] = {1: bedrock, 0: estimated}
    keys: list[Artist] = []
    for reaches_bedrock, style in styles.items():
        chosen = section.fields["reaches_bedrock"] == reaches_bedrock
        if chosen.any():
            keys.append(axes.fill_between(section.along, bottom, surface, where=chosen, lw=0, **style))
    return keys


def _veil_filled_soil(axes: Axes, section: GeologicalSection, soil_base: Floats) -> list[Artist]:
    """Cover the soil below the logs with the patterns of the maps, and return their keys."""
    log_depth = np.full(len(section.along), np.nan)
    log_depth[section.known] = np.where(section.columns.ends_on_bedrock, np.nan, section.columns.log_depth)
    log_base = section.surface(section.along) - log_depth
    is_generic = section.fields["ground_supported"] == 0
    kinds = (
        (~is_generic, DOTS, translate("Soil below the logs, estimated from evidence")),
        (is_generic, HATCH, translate("Soil below the logs, by a generic profile")),
    )
    keys: list[Artist] = []
    for of_kind, pattern, label in kinds:
        chosen = of_kind & (log_base > soil_base)
        if chosen.any():
            style: dict = {"fc": _VEIL, "ec": PATTERN_COLOUR, "lw": 0, "hatch": AREA_PATTERNS[pattern]}
            keys.append(axes.fill_between(section.along, soil_base, log_base, chosen, label=label, **style))
    if keys:
        keys += axes.plot(
            section.along, log_base, color=INK, linewidth=0.4, label=translate("End of the logs")
        )
    return keys


def _draw_levels(axes: Axes, section: GeologicalSection) -> list[Artist]:
    """Draw the range of the bedrock's level and the water table, wherever there is soil."""
    fields = section.fields
    surface = section.surface(section.along)
    has_soil = fields["period"] > 0
    bedrock_range = ("bedrock_estimate_p16", "bedrock_estimate_p84")
    levels: tuple = (
        (bedrock_range, INK, ":", translate("Bedrock, 16th and 84th percentile")),
        (("water_depth",), _BLUE, "--", translate("Water table")),
    )
    keys: list[Artist] = []
    for names, colour, line_style, label in levels:
        depths = np.array([np.where(has_soil, fields[name], np.nan) for name in names if name in fields])
        if np.isfinite(depths).any():
            axes.plot(section.along, (surface - depths).T, line_style, color=colour, linewidth=0.8)
            keys.append(Line2D([], [], linestyle=line_style, color=colour, linewidth=0.8, label=label))
    return keys


def _draw_boreholes(
    axes: Axes, section: GeologicalSection, logged: Columns, colours: list, width: float
) -> list[Artist]:
    """Draw each borehole's layers, and mark where it meets bedrock."""
    boreholes = section.boreholes
    collars = section.surface(boreholes.along)
    layers = _layer_rectangles(logged, boreholes.along, collars, width)
    axes.add_collection(PolyCollection(layers, fc=colours, ec=INK, lw=0.5, zorder=3))
    keys: list[Artist] = []
    on_rock = boreholes.columns.ends_on_bedrock
    if on_rock.any():
        rockhead = (collars - logged.depth)[on_rock]
        label = translate("Borehole meets bedrock")
        keys += axes.plot(boreholes.along[on_rock], rockhead, "^", color=INK, ms=5, zorder=4, label=label)
    return keys


def _name_boreholes(axes: Axes, boreholes: SectionBoreholes) -> None:
    labels = [
        _borehole_label(name, offset) for name, offset in zip(boreholes.names, boreholes.offset, strict=True)
    ]
    axes.secondary_xaxis("top").set_xticks(boreholes.along, labels, rotation=90, size=7)


def _borehole_label(name: str, offset: float) -> str:
    """A borehole's name, with its distance from the line if that is a metre or more."""
    name = name[:_LONGEST_NAME]
    return translate("{name} ({offset:.0f} m off)", name=name, offset=offset) if offset >= 1 else name


def _layer_rectangles(columns: Columns, along: Floats, surface: Floats, width: float) -> list:
    """The four corners of each layer, for columns that hang from `surface` at the distances `along`."""
    centre = along[columns.owner]
    left = centre - width / 2
    right = centre + width / 2
    top = surface[columns.owner] - columns.top
    bottom = top - columns.thickness
    x = np.column_stack((left, right, right, left))
    y = np.column_stack((top, top, bottom, bottom))
    return list(np.stack((x, y), axis=-1))


def _layer_colours(section: GeologicalSection, logged: Columns) -> tuple[list, list, list[Artist]]:
    """The colours of the model's layers, the colours of the boreholes' layers, and the keys to both."""
    model = section.columns
    vs = np.concatenate([model.vs, logged.vs])
    if len(vs) == 0:
        return [], [], []
    if section.by_unit:
        classes = np.concatenate([model.unit, logged.unit])
        tops = np.concatenate([model.top, logged.top])
        # Units are listed from the shallowest down. A layer with no unit has the index -1.
        units = sorted(set(classes) - {-1}, key=lambda unit: tops[classes == unit].mean())
        palette = {unit: _UNIT_COLOURS[unit % len(_UNIT_COLOURS)] for unit in units}
        labels = [
            translate("{unit}, {vs:.0f} m/s", unit=logged.unit_names[unit], vs=np.median(vs[classes == unit]))
            for unit in units
        ]
    else:
        legend = legend_for(field_named("vs30"), vs)
        classes = legend.classify(vs)
        palette = dict(enumerate(legend.colours))
        labels = [translate("Vs {range} m/s", range=label) for label in legend.labels]
    keys: list[Artist] = [
        Patch(facecolor=colour, edgecolor=INK, linewidth=0.4, label=label)
        for colour, label in zip(palette.values(), labels, strict=True)
    ]
    colours = [palette.get(layer_class, _NO_UNIT_WHITE) for layer_class in classes]
    return colours[: len(model.vs)], colours[len(model.vs) :], keys


def _draw_distance_axis(axes: Axes, section: GeologicalSection) -> None:
    """Mark the bends of the line, and say where it starts and ends."""
    part_lengths = np.hypot(*np.diff(section.vertices, axis=0).T)
    distances = np.cumsum(part_lengths)
    if len(part_lengths) < _PARTS_OF_A_CURVE:
        for bend in distances[:-1]:
            axes.axvline(bend, color=INK, linewidth=0.5, linestyle="-.")
    start = _position_text(*section.vertices[0])
    end = _position_text(*section.vertices[-1])
    label = translate("Distance from ({start}) to ({end}), m", start=start, end=end)
    length = distances[-1]
    axes.set(xlabel=label, xlim=(-0.006 * length, 1.006 * length))


def _position_text(easting: float, northing: float) -> str:
    return f"{easting:.0f}, {northing:.0f}"
