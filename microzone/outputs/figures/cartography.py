"""The furniture of an A4 map sheet: frame, grid, legend, scale and title block.

Lengths on the page are in millimetres from its lower left corner. Type sizes and line widths are in points.
"""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from microzone.arrays import Floats
from microzone.language import number, translate
from microzone.outputs.figures.style import INK

_CAPTION_GREY = "#595959"
_MM_PER_INCH = 25.4
_MM_PER_POINT = _MM_PER_INCH / 72

_PAGE_SIZE = np.array([297.0, 210.0])
# The frame holds the map. The panel to its right holds the legend, the scale and the title block.
_FRAME_CORNER = np.array([15.0, 14.0])
_FRAME_SIZE = np.array([196.0, 186.0])
_PANEL_LEFT = 217.0
_PANEL_WIDTH = 70.0
_PANEL_BOTTOM = _FRAME_CORNER[1]
_PANEL_TOP = _FRAME_CORNER[1] + _FRAME_SIZE[1]

_WIDEST_GRID_SPACING = 55
_GRID_TICK_LENGTH = 1.2
_LONGEST_SCALE_BAR = 45
_SCALE_BAR_PARTS = 4
_KEY_WIDTH = 8
_KEY_HEIGHT = 4.4
_KEY_LABEL_INDENT = 11

# These are the denominators of the round scales, from 1:10 upwards.
_ROUND_SCALES = np.outer(10.0 ** np.arange(1, 8), [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5]).ravel()
# A metre is 1000 mm, and 2% more keeps the mapped area clear of the frame.
_MM_PER_METRE_WITH_MARGIN = 1020
# An average letter is this wide, as a fraction of the type size. It allows for Cyrillic, which is the wider.
_LETTER_WIDTH = 0.6
_BOLD_WIDENING = 1.15
_LINE_SPACING = 1.2


@dataclass(frozen=True)
class LegendKey:
    """A line of the legend: a label, and one of three kinds of sample beside it.

    `swatch` holds Matplotlib's properties of a rectangle, `symbol` those of a line, and `text` is printed.
    """

    label: str
    swatch: dict[str, Any] = field(default_factory=dict)
    symbol: dict[str, Any] = field(default_factory=dict)
    text: str = ""


class MapSheet:
    """An A4 page with a map of the given bounds, at the largest round scale at which they fit.

    Draw on `map` in map coordinates, and on `page` in millimetres. `scale` is the scale's denominator,
    and `bounds` are the west, south, east and north edges of the frame on the ground.
    """

    def __init__(self, bounds: tuple[float, float, float, float]) -> None:
        south_west = np.array(bounds[:2])
        north_east = np.array(bounds[2:])
        tightest_scale = _MM_PER_METRE_WITH_MARGIN * ((north_east - south_west) / _FRAME_SIZE).max()
        self.scale = float(_ROUND_SCALES[np.searchsorted(_ROUND_SCALES, tightest_scale)])
        self.metres_per_mm = self.scale / 1000

        ground_size = _FRAME_SIZE * self.metres_per_mm
        origin = (south_west + north_east - ground_size) / 2
        self.bounds = (*origin, *(origin + ground_size))

        self.figure = Figure(figsize=tuple(_PAGE_SIZE / _MM_PER_INCH))
        frame = (*_FRAME_CORNER / _PAGE_SIZE, *_FRAME_SIZE / _PAGE_SIZE)
        self.map = self._add_axes(frame, self.bounds)
        self.page = self._add_axes((0, 0, 1, 1), (0, 0, *_PAGE_SIZE))
        self._draw_grid()

    def draw_title_block(self, rows: Sequence[tuple[str, str]]) -> None:
        """Draw a box for each caption and text at the foot of the panel, and the scale above them."""
        y = _PANEL_BOTTOM
        padding = 1.5
        for caption, text in reversed(rows):
            lines = _wrap(text, size=7.5, width=_PANEL_WIDTH - 2 * padding, most_lines=3) or [""]
            height = 4.8 + 3.2 * len(lines)
            box = Rectangle((_PANEL_LEFT, y), _PANEL_WIDTH, height, fill=False, edgecolor=INK, linewidth=0.5)
            self.page.add_artist(box)
            self.page.text(_PANEL_LEFT + padding, y + height - 3, caption, size=6, color=_CAPTION_GREY)
            self.page.text(_PANEL_LEFT + padding, y + padding, "\n".join(lines), size=7.5)
            y += height
        self._draw_scale_bar(y + 5)
        self._draw_north_arrow(y + 5)
        self._legend_bottom = y + 21

    def draw_legend(self, title: str, heading: str, keys: Sequence[LegendKey]) -> None:
        """Draw the sheet's title and its keys, closer together if there are many.

        The title block must be drawn first, because the legend takes the room that it leaves.
        """
        y = self._draw_paragraph(title, _PANEL_TOP, size=13, bold=True) - 4
        if heading:
            y = self._draw_paragraph(heading, y, size=9) - 2
        label_width = _PANEL_WIDTH - _KEY_LABEL_INDENT
        labels = [_wrap(key.label, size=8, width=label_width, most_lines=3) for key in keys]
        heights = np.array([2.4 + 3.3 * len(lines) for lines in labels])
        shrinkage = min(1, (y - self._legend_bottom) / heights.sum())
        for key, lines, height in zip(keys, labels, heights * shrinkage, strict=True):
            middle = y - height / 2
            self._draw_sample(key, middle, _KEY_HEIGHT * shrinkage)
            size = 8 * shrinkage**0.5
            self.page.text(_PANEL_LEFT + _KEY_LABEL_INDENT, middle, "\n".join(lines), size=size, va="center")
            y -= height

    def _draw_sample(self, key: LegendKey, middle: float, height: float) -> None:
        """Draw what stands to the left of a key's label."""
        if key.swatch:
            corner = (_PANEL_LEFT, middle - height / 2)
            swatch = Rectangle(
                corner, _KEY_WIDTH, height, **{"edgecolor": INK, "linewidth": 0.4, **key.swatch}
            )
            self.page.add_artist(swatch)
        elif key.text:
            self.page.text(_PANEL_LEFT + _KEY_WIDTH / 2, middle, key.text, size=7, ha="center", va="center")
        else:
            x = _PANEL_LEFT + np.array([0, _KEY_WIDTH / 2, _KEY_WIDTH])
            self.page.plot(x, [middle] * 3, markevery=[1], **key.symbol)

    def _add_axes(self, rectangle: tuple, bounds: tuple) -> Axes:
        """Add invisible axes that span `bounds`, in a rectangle given in fractions of the page."""
        left, bottom, right, top = bounds
        axes = self.figure.add_axes(rectangle, xlim=(left, right), ylim=(bottom, top), autoscale_on=False)
        axes.set_axis_off()
        return axes

    def _draw_paragraph(self, text: str, top: float, size: float, bold: bool = False) -> float:
        """Write at the panel's full width, and return the height at which the text ends."""
        apparent_size = size * _BOLD_WIDENING if bold else size
        lines = _wrap(text, apparent_size, _PANEL_WIDTH, most_lines=4)
        weight = "bold" if bold else "normal"
        self.page.text(_PANEL_LEFT, top, "\n".join(lines), size=size, va="top", weight=weight)
        return top - _LINE_SPACING * size * _MM_PER_POINT * len(lines)

    def _draw_grid(self) -> None:
        """Draw the frame, and the coordinate grid with its eastings and northings."""
        spacing = _round_down(_WIDEST_GRID_SPACING * self.metres_per_mm, first_digits=[1, 2, 5])
        west, south, east, north = self.bounds
        left, bottom = _FRAME_CORNER
        right, top = _FRAME_CORNER + _FRAME_SIZE
        lines = []
        for easting in _multiples(spacing, west, east):
            x = left + (easting - west) / self.metres_per_mm
            lines.append([(x, bottom - _GRID_TICK_LENGTH), (x, top)])
            self.page.text(x, bottom - 3.2, _in_thousands(easting), size=7, ha="center", va="center")
        for northing in _multiples(spacing, south, north):
            y = bottom + (northing - south) / self.metres_per_mm
            lines.append([(left - _GRID_TICK_LENGTH, y), (right, y)])
            text = _in_thousands(northing)
            self.page.text(left - 3, y, text, size=7, ha="center", va="center", rotation=90)
        self.page.add_collection(LineCollection(lines, colors=INK, alpha=0.3, linewidths=0.3))
        frame = Rectangle((left, bottom), *_FRAME_SIZE, fill=False, edgecolor=INK, linewidth=0.8)
        self.page.add_artist(frame)

    def _draw_scale_bar(self, y: float) -> None:
        """Draw a chequered bar of a round length, with the scale in figures above it."""
        metres = _round_down(_LONGEST_SCALE_BAR * self.metres_per_mm, first_digits=[1, 2, 4])
        width = metres / self.metres_per_mm
        left = _PANEL_LEFT + 15
        part_width = width / _SCALE_BAR_PARTS
        for part in range(_SCALE_BAR_PARTS):
            corner = (left + part * part_width, y)
            colour = "white" if part % 2 else INK
            box = Rectangle(corner, part_width, 1.4, facecolor=colour, edgecolor=INK, linewidth=0.5)
            self.page.add_artist(box)
        if metres >= 1000:
            length = metres / 1000
            unit = translate("km")
        else:
            length = metres
            unit = translate("m")
        for fraction, suffix in ((0, ""), (0.5, ""), (1, f" {unit}")):
            text = number(fraction * length) + suffix
            self.page.text(left + fraction * width, y + 2.5, text, ha="center", size=7)
        ratio = translate("Scale 1:{scale} at A4", scale=_in_thousands(self.scale))
        self.page.text(left - 1, y + 7.5, ratio, size=8)

    def _draw_north_arrow(self, y: float) -> None:
        axis = _PANEL_LEFT + 3
        for barb, colour in ((-2.2, INK), (2.2, "white")):
            x = axis + np.array([0, barb, 0])
            self.page.fill(x, [y + 9, y, y + 2], facecolor=colour, edgecolor=INK, linewidth=0.5)
        self.page.text(axis, y + 10, translate("N"), ha="center", size=8, weight="bold")


def _wrap(text: str, size: float, width: float, most_lines: int) -> list[str]:
    """Break a text in type of `size` points into lines of `width` millimetres."""
    # A no-break space keeps a number on one line with its unit.
    text = re.sub(r"(?<=\d) (?=[^\W\d]{1,2}$)", "\u00a0", text)
    letters_per_line = int(width / (_LETTER_WIDTH * size * _MM_PER_POINT))
    return textwrap.wrap(text, letters_per_line, max_lines=most_lines, placeholder="…")


def _multiples(step: float, low: float, high: float) -> Floats:
    """The multiples of `step` from `low` to `high`."""
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step


def _round_down(value: float, first_digits: list[int]) -> float:
    """The greatest number up to `value` that is one of the digits times a power of ten."""
    round_numbers = np.outer(10.0 ** np.arange(-1, 8), first_digits)
    return float(round_numbers[round_numbers <= value].max())


def _in_thousands(value: float) -> str:
    """A whole number with thin spaces between its thousands."""
    return f"{value:,.0f}".replace(",", "\u202f")
