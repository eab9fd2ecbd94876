"""Fields and their values in the reader's language."""

import math
import re
from typing import Any

import pandas as pd
from pyproj import CRS

from microzone.field import Field
from microzone.fields import STATISTICS, field_named
from microzone.fields.caveats import translated_caveat
from microzone.language import decimals, number, translate


def base_field_of(field: Field) -> Field:
    """The field that this one is a statistic of, such as `period` for `period_p84`, or else itself."""
    stem, _, ending = field.name.rpartition("_")
    is_statistic = ending in STATISTICS and field.title.endswith(f"({STATISTICS[ending]})")
    return field_named(stem, field.layer) if is_statistic else field


def title_of(field: Field) -> str:
    """A field's title. That of a statistic is translated in two parts: its stem, and the statistic."""
    stem = base_field_of(field)
    if stem is field:
        return translate(field.title)
    _, _, ending = field.name.rpartition("_")
    return f"{title_of(stem)} ({translate(STATISTICS[ending])})"


def label_of(field: Field) -> str:
    """A field's title, followed by its unit if it has one."""
    return f"{title_of(field)}, {translate(field.unit)}" if field.unit else title_of(field)


def text_of(field: Field, value: Any) -> str:
    """A value as it is shown, and nothing for no-data. A class may be given by its name or its index."""
    if pd.isna(value):
        return ""
    if field.kind == "flag":
        return translate("yes") if value else translate("no")
    if field.classes:
        name = value if isinstance(value, str) else field.classes[int(value)]
        return class_text(name)
    if field.name.endswith("_caveat"):
        return translated_caveat(value)
    if field.kind == "text":
        return decimals(value) if field.name in ("period_class", "amplification_class") else str(value)
    if field.unit == "MSK-64":
        return rounded(round(value, 2))
    return rounded(value)


def system_name(crs: CRS) -> str:
    """The name of a coordinate system. Only the name that we give to a local grid is translated."""
    return translate("Local grid") if crs.name == "Local grid" else crs.name


def class_text(name: str) -> str:
    """The name of a class as it is shown. The names of checks are identifiers, and lose their underscores."""
    return translate(name).replace("_", " ")


def sentences(text: str) -> list[str]:
    """Split a check's note into its sentences, and translate each by itself."""
    return [translate(sentence) for sentence in re.split(r"(?<=\.) (?=[A-Z])", text)]


def rounded(value: float) -> str:
    """Write a number to three significant figures or to the unit, and never with an exponent.

    >>> [rounded(value) for value in (1234.5, 12.345, -0.012345, 8, 1e-9)]
    ['1234', '12.3', '−0.0123', '8', '0']
    """
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if abs(value) >= 100:
        return number(value, ".0f")
    # Adding zero turns a negative zero into a plain one.
    return number(round(value, 4) + 0.0, ".3g")
