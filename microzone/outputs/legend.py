"""Classes and colours for a field, from the catalogue and the values at hand.

A shade is a position along the field's colour map, from 0 to 1. The shades are our own choice.
"""

from dataclasses import dataclass
from itertools import pairwise

import matplotlib as mpl
import numpy as np
from matplotlib.ticker import MaxNLocator

from microzone.arrays import Floats, Integers
from microzone.field import Field
from microzone.fields.words import rounded, text_of
from microzone.language import decimals, number, translate

# No-data has this class. As an index, it picks the last of a list of colours.
NO_CLASS = -1
# Green against red fails the colour-blind. These differ in lightness too, and show on a red zone.
VERDICT_COLOURS = {"pass": "#56b4e9", "incomplete": "#f0e442", "not checked": "#f0e442", "fail": "#7a0049"}
# These are the colours of false and of true.
_FLAG_COLOURS = ("#fdb863", "#b2abd2")
# The eye cannot tell more classes apart than this many breaks make.
_MOST_BREAKS = 8
_PALEST_SHADE = 0.08
_DARKEST_SHADE = 0.88
# This degree of intensity has the palest shade, unless the map has a lower one.
_PALEST_DEGREE = 6
_SHADE_PER_DEGREE = 0.19


@dataclass(frozen=True)
class Legend:
    """The classes of a map, with the colour and the label of each.

    Class `i` holds values from `breaks[i - 1]` up to but not including `breaks[i]`.
    A legend of categories also gives the one value of each class, in `categories`.
    """

    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]
    categories: tuple[int, ...] = ()

    def classify(self, values: Floats) -> Integers:
        """The class of each value, and `NO_CLASS` for no-data."""
        return np.where(np.isnan(values), NO_CLASS, np.searchsorted(self.breaks, values, side="right"))


def legend_for(field: Field, values: Floats, whole_numbers: bool = False) -> Legend:
    """Choose the classes and colours in which to map these values of a field.

    `whole_numbers` asks for a class for each whole number, such as the degrees of a zone map.
    """
    known = values[np.isfinite(values)]
    by_whole_numbers = whole_numbers and len(known) > 0 and not (known % 1).any()
    if field.kind == "flag" or field.classes or by_whole_numbers:
        return _category_legend(field, np.unique(known).astype(int))
    if len(known) == 0:
        return Legend((), (), ())
    low = known.min()
    high = known.max()
    breaks = _choose_breaks(field, known, low, high)
    shades = _shades(field, np.array([low, *breaks]))
    return Legend(tuple(breaks), _colours(field, shades), _range_labels(breaks, low, high))


def class_in_words(label: str) -> str:
    """A class between limits, as the results store it, in words.

    >>> [class_in_words(label) for label in ("< 0.3", "0.3–0.6", "≥ 0.6")]
    ['below 0.3', '0.3 to 0.6', '0.6 and above']
    """
    limits = decimals(label.lstrip("<≥ ")).split("–")
    if len(limits) == 2:
        return _between(*limits)
    if label.startswith("<"):
        return translate("below {limit}", limit=limits[0])
    return translate("{limit} and above", limit=limits[0])


def _range_labels(breaks: list[float], low: float, high: float) -> tuple[str, ...]:
    """The label of each class. With no breaks, the one class is labelled with the range of the values."""
    if breaks:
        return (
            translate("below {limit}", limit=number(breaks[0])),
            *(_between(number(lower), number(upper)) for lower, upper in pairwise(breaks)),
            translate("{limit} and above", limit=number(breaks[-1])),
        )
    if rounded(low) == rounded(high):
        return (rounded(low),)
    return (_between(rounded(low), rounded(high)),)


def _between(lower: str, upper: str) -> str:
    return translate("{lower} to {upper}", lower=lower, upper=upper)


def _choose_breaks(field: Field, known: Floats, low: float, high: float) -> list[float]:
    """Those of the catalogue's limits, or else of some round numbers, that divide the data."""
    limits = list(field.breaks)
    if not limits:
        round_numbers = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
        limits = np.round(round_numbers, 6).tolist()
    breaks = [limit for limit in limits if low < limit <= high]
    if len(breaks) <= _MOST_BREAKS:
        return breaks
    is_evenly_spaced = np.allclose(np.diff(limits, 2), 0)
    if is_evenly_spaced:
        return _thin_evenly(breaks, step=limits[1] - limits[0])
    return _merge_smallest_classes(breaks, known, field.centre)


def _thin_evenly(breaks: list[float], step: float) -> list[float]:
    """Double the step of an even scale until few enough breaks are multiples of it."""
    while len(breaks) > _MOST_BREAKS:
        step *= 2
        breaks = [limit for limit in breaks if round(limit / step, 6) % 1 == 0]
    return breaks


def _merge_smallest_classes(breaks: list[float], known: Floats, centre: float | None) -> list[float]:
    """Merge the two neighbouring classes that hold fewest values, until few enough are left.

    The break at the centre of a diverging scale always stays.
    """
    breaks = list(breaks)
    classes = np.searchsorted(breaks, known, side="right")
    counts = np.bincount(classes, minlength=len(breaks) + 1).tolist()
    while len(breaks) > _MOST_BREAKS:
        pair_counts = np.where(np.array(breaks) == centre, np.inf, np.add(counts[:-1], counts[1:]))
        smallest = int(pair_counts.argmin())
        counts[smallest : smallest + 2] = [pair_counts[smallest]]
        del breaks[smallest]
    return breaks


def _category_legend(field: Field, present: Integers) -> Legend:
    """A legend with a class for each of the whole numbers that are present."""
    breaks = present[1:] - 0.5
    labels = tuple(text_of(field, value) for value in present)
    return Legend(tuple(breaks.tolist()), _category_colours(field, present), labels, tuple(present.tolist()))


def _category_colours(field: Field, present: Integers) -> tuple[str, ...]:
    if field.kind == "flag":
        return tuple(_FLAG_COLOURS[value] for value in present)
    if field.classes and set(field.classes) <= set(VERDICT_COLOURS):
        return tuple(VERDICT_COLOURS[field.classes[value]] for value in present)
    shades: Floats
    if field.classes:
        shades = np.linspace(_PALEST_SHADE, _DARKEST_SHADE, len(field.classes))[present]
    elif field.centre is None:
        # A degree has the same colour in every town, and is pale enough for sites to be read on top.
        degrees_above_palest = present - min(present[0], _PALEST_DEGREE)
        shades = np.minimum(_PALEST_SHADE + _SHADE_PER_DEGREE * degrees_above_palest, 1)
    else:
        shades = _shades(field, present.astype(float))
    return _colours(field, shades)


def _colours(field: Field, shades: Floats) -> tuple[str, ...]:
    """The colour of each shade, mixed with 15% of white so that hatching and borders show on the darkest."""
    pure_colours = mpl.colormaps[field.colours](shades)
    return tuple(mpl.colors.to_hex(0.15 + 0.85 * colour) for colour in pure_colours)


def _shades(field: Field, lower_limits: Floats) -> Floats:
    """The shade of each class, given the class's lower limit."""
    count = len(lower_limits)
    if field.centre is None:
        # A few classes keep to the middle of the colour map, and more spread towards its ends.
        half_range = min(0.4, 0.13 * (count - 1))
        # None at all, such as no liquefaction, must not look like a middling value.
        first = _PALEST_SHADE if lower_limits[0] == 0 else 0.48 - half_range
        return np.linspace(first, 0.48 + half_range, count)
    # A diverging scale darkens both ways from its centre, and leaves out the neutral colour there.
    classes_below_centre = int((lower_limits < field.centre).sum())
    steps = np.arange(count) - classes_below_centre + 0.5
    most_steps = max(np.abs(steps).max(), 3)
    return 0.5 + np.sign(steps) * (0.05 + 0.37 * np.abs(steps) / most_steps)
