"""The numbers of one place, as files."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from microzone.fields.caveats import Caveat
from microzone.names import file_name
from microzone.notes import Notes
from microzone.version import __version__

# These columns of a place's tables are in each unit.
_COLUMNS_BY_UNIT = {
    "m": ("top", "bottom", "depth", "displacement"),
    "s": ("period", "time"),
    "g": ("acceleration", "rock", "surface"),
    "m/s": ("vs",),
    "kPa": ("stress",),
    "kg/m³": ("density",),
}
PLACE_RECORD = "site.json"


@dataclass(frozen=True)
class Place:
    """The results at one borehole, site or position.

    `numbers` holds fields of the catalogue by name, and `caveats` those of the doubtful ones. `tables`
    always has `column` and `amplification`.
    """

    title: str
    xy: tuple[float, float]
    numbers: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    caveats: dict[str, Caveat]


def write_numbers(place: Place, folder: Path) -> None:
    """Write each of a place's tables as a CSV file, with units in its header."""
    for name, table in place.tables.items():
        path = folder / f"{file_name(name)}.csv"
        table.rename(columns=_header).to_csv(path, index=False, float_format="%.7g", encoding="utf-8-sig")


def write_place_record(place: Place | None, notes: Notes, folder: Path) -> None:
    """Write site.json, with the place's numbers, the notes and the names of the files in `folder`.

    A drain, or a site on unknown ground, has a calculation sheet but no `place`.
    """
    record: dict[str, Any] = {"microzone": __version__}
    if place:
        x, y = place.xy
        fields = {name: _json_value(value) for name, value in place.numbers.items()}
        caveats = {name: caveat.text for name, caveat in place.caveats.items()}
        record |= {"title": place.title, "x": x, "y": y, "fields": fields, "caveats": caveats}
    record |= {
        **notes.by_kind(),
        "files": sorted(path.name for path in folder.iterdir()),
    }
    (folder / PLACE_RECORD).write_text(
        json.dumps(record, indent=2, ensure_ascii=False) + "\n", encoding="utf-8"
    )


def _header(column: str) -> str:
    """A column's name, with its unit if it has one."""
    # The spectrum of a building code is named after the code's ground class.
    if column.startswith("class_"):
        return f"{column} (g)"
    for unit, columns in _COLUMNS_BY_UNIT.items():
        if column in columns:
            return f"{column} ({unit})"
    return column


def _json_value(value: Any) -> Any:
    """Replace NaN and infinity, which JSON lacks, with None."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
