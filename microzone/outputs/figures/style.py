"""The look that all figures share: colours, type, titles, margins and numbers on axes."""

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from microzone.language import number
from microzone.outputs.themes import DOTS, HATCH

INK = "#262626"
# Matplotlib's codes for the patterns that mark doubts. Areas get open ones, so that their colours show.
AREA_PATTERNS = {DOTS: "..", HATCH: "//"}
SYMBOL_PATTERNS = {DOTS: "....", HATCH: "////"}
PATTERN_COLOUR = (0, 0, 0, 0.5)
# Zones with no borehole have level lines.
UNDRILLED_STYLE: dict = {"hatch": "--", "edgecolor": (0.1, 0.25, 0.55, 0.75)}
CODE_COLOURS = ("#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999933", "#882255")
# These are Matplotlib's settings. Formulas are switched off so that a user's "$" stays a dollar sign.
STYLE: dict = {"text.parse_math": False, "font.size": 9, "hatch.linewidth": 0.45, "text.color": INK}
# Charts have this resolution, in dots per inch. Map sheets have their own.
CHART_DPI = 150
GRID_OPACITY = 0.25


def set_margins(figure: Figure, left: float, bottom: float, right: float, top: float) -> None:
    """Fix the margins around a figure's panels, in inches.

    An automatic layout would take longer than the drawing.
    """
    width, height = figure.get_size_inches()
    figure.subplots_adjust(
        left=left / width, bottom=bottom / height, right=1 - right / width, top=1 - top / height
    )


def use_plain_numbers(axis: Axis) -> None:
    """Label an axis with plain numbers, with the decimal sign of the reader's language."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
