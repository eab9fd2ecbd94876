"""Opening a result folder of any release."""

from collections.abc import Mapping
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import Any

import shapely

from microzone.errors import InputError, Problem
from microzone.notes import RECORD_KEYS, Note, Notes
from microzone.results.first_release import first_release_flags
from microzone.results.folder import RECORD, last_record
from microzone.results.geopackage import StoredLayers
from microzone.results.record import FORMAT_VERSION
from microzone.results.results import Results

_FINDINGS = ("validation", "grid", "measurements", "levels", "edition", "groundwater")


def open_results(folder: str | PathLike) -> Results:
    """Open the folder that `microzone run`, `run` or `Study.compute` wrote, in this or an earlier release.

    Nothing in the folder is changed, and the project's own files are not needed.

    Raises
    ------
    InputError
        If the folder holds no finished run, or is from a later release with another format.
    """
    folder = Path(folder).absolute()
    record = last_record(folder / RECORD)
    version = record.get("format_version")
    if not isinstance(version, int):
        remedy = "Give the folder that microzone run wrote with --out, or repeat a run that was stopped"
        raise InputError(
            Problem("there is no readable record of a finished run", remedy, str(folder / RECORD))
        )
    if version > FORMAT_VERSION:
        cause = f"the results have format_version {version}, from a later release"
        raise InputError(Problem(cause, "Upgrade microzone", str(folder / RECORD)))

    layers = StoredLayers(folder)
    boreholes = layers["boreholes"]
    if "flags" in record:
        flags = {name: tuple(of_field) for name, of_field in record["flags"].items()}
    else:
        flags = first_release_flags(record, boreholes.columns)
    return Results(
        folder=folder,
        crs=boreholes.crs,
        area=_extent(layers),
        settings=record["settings"],
        notes=_notes(record),
        flags=flags,
        layers=layers,
        findings={key: record[key] for key in _FINDINGS if key in record},
        record=deepcopy(record),
        record_as_opened=record,
    )


def _extent(layers: StoredLayers) -> shapely.Geometry:
    """The outline of the study area is not stored, so the box around what was mapped stands for it."""
    mapped = next(name for name in ("zones", "polygons", "boreholes") if name in layers)
    return shapely.box(*layers[mapped].total_bounds)


def _notes(record: Mapping[str, Any]) -> Notes:
    """The notes as they were stored: as finished sentences, in English."""
    notes = Notes()
    for kind, key in RECORD_KEYS.items():
        for text in record[key]:
            notes.add(Note(kind, "{text}", {"text": text}))
    return notes
