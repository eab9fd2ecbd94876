"""run.json: what was run, on what, and what came of it."""

import json
import os
import platform
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from microzone.field import Field
from microzone.results.folder import RECORD, files_in
from microzone.results.layers import fields_of
from microzone.results.rasters import read_range
from microzone.results.results import Results
from microzone.version import __version__

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "geopandas", "shapely", "pyproj", "pyogrio", "rasterio")


def write_record(results: Results, project_file: Path, inputs: Mapping[Path, str], seconds: float) -> None:
    """Write run.json, which lists every file that is in the folder by then. `inputs` gives their hashes."""

    def relative(path: Path) -> str:
        # On Windows no relative path leads to another drive.
        same_drive = path.absolute().drive == project_file.absolute().drive
        return Path(os.path.relpath(path, project_file.parent) if same_drive else path).as_posix()

    versions = {"microzone": __version__, "python": platform.python_version()}
    versions |= {name: version(name) for name in _LIBRARIES}
    counts = {
        name: len(layer)
        for name, layer in results.layers.items()
        if "geometry" in layer and name not in ("caveats", "zone_levels")
    }
    record = {
        "format_version": FORMAT_VERSION,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "seconds": round(seconds, 1),
        "versions": versions,
        "settings": results.settings,
        "crs": results.crs.to_string(),
        "inputs": {relative(path): digest for path, digest in inputs.items()},
        "counts": counts | {"cells": results.cells},
        "summary": {"of": results.finest, "fields": _main_field_summaries(results)},
        "flags": results.flags,
        **results.findings,
        **results.notes.by_kind(),
        "files": files_in(results.folder),
    }
    text = json.dumps(record, indent=2, ensure_ascii=False, default=relative)
    (results.folder / RECORD).write_text(text + "\n", encoding="utf-8")


def _main_field_summaries(results: Results) -> dict[str, dict[str, Any]]:
    """A summary of each main number that boreholes have too, unless it has no value anywhere."""
    summaries = {}
    for name, field in fields_of("boreholes", results.layers["boreholes"]).items():
        if field.main and field.kind == "number":
            summary = _summary(results, field)
            if summary:
                summaries[name] = summary
    return summaries


def _summary(results: Results, field: Field) -> dict[str, Any] | None:
    values = results.finest_values(field.name)
    known = values[np.isfinite(values)]
    if len(known) == 0:
        return None
    if results.cells:
        least, greatest = read_range(results.raster_path(field.name))
        doubts = results.doubts_in_raster(field.name, values)
    else:
        least = known.min()
        greatest = known.max()
        doubts = results.doubts_in_table(field, results.layers[results.finest])
    summary = {
        "title": field.label,
        "minimum": _significant(least, 4),
        "median": _significant(float(np.median(known)), 4),
        "maximum": _significant(greatest, 4),
    }
    caveat = doubts.caveat
    if caveat:
        summary |= {"caveat": caveat.text, "caveat_share": _significant(doubts.share, 3)}
    return summary


def _significant(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")
