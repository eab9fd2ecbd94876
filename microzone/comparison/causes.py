"""The inputs and the settings that differ between two editions."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from microzone.project.base import Settings
from microzone.project.settings import Project, section_of
from microzone.results.results import Results

_COLUMNS = ["name", "old", "new"]
# So many characters of a file's hash tell it from another.
_SHOWN_DIGITS = 12


def changed_settings(old: Results, new: Results) -> pd.DataFrame:
    """Each setting that differs, with its two values as the project file would give them."""
    versions = [{"microzone": _program(results)} for results in (old, new)]
    old_values, new_values = (dict(_flat(results.settings, Project)) for results in (old, new))
    return _differences(old_values | versions[0], new_values | versions[1])


def changed_inputs(old: Results, new: Results) -> pd.DataFrame:
    """Each file that is new, gone or different, with the start of its two hashes. Moving one is no change."""
    hashes = [
        {name: digest[:_SHOWN_DIGITS] for name, digest in results.record["inputs"].items()}
        for results in (old, new)
    ]
    in_both = set(hashes[0].values()) & set(hashes[1].values())
    files = _differences(*hashes)
    is_moved = (files["old"].isna() & files["new"].isin(in_both)) | (
        files["new"].isna() & files["old"].isin(in_both)
    )
    return files[~is_moved].reset_index(drop=True)


def changed_boreholes(old: Results, new: Results) -> dict[str, list[str]]:
    """The names of the boreholes that were `added`, and of those that were `removed`."""
    old_names, new_names = (set(results.layers["boreholes"]["borehole"]) for results in (old, new))
    return {"added": sorted(new_names - old_names), "removed": sorted(old_names - new_names)}


def _program(results: Results) -> str:
    """The release, and the hash of its source if that is recorded."""
    source = results.record.get("source", "")[:_SHOWN_DIGITS]
    return f"{results.record['versions']['microzone']} {source}".strip()


def _differences(old: Mapping[str, str], new: Mapping[str, str]) -> pd.DataFrame:
    rows = [(name, old.get(name), new.get(name)) for name in {**old, **new} if old.get(name) != new.get(name)]
    return pd.DataFrame(rows, columns=_COLUMNS, dtype=object)


def _flat(stored: Mapping[str, Any], section: type[Settings], path: str = "") -> Iterator[tuple[str, str]]:
    """Each setting that has a value, by its dotted name.

    One that an earlier release did not have takes its default, so an upgrade alone changes no setting.
    """
    defaults: dict[str, Any] = {
        key: {} if isinstance(info.default, Settings) else info.default
        for key, info in section.model_fields.items()
        if not info.is_required()
    }
    for key, value in (defaults | dict(stored)).items():
        inner = section_of(section, key)
        if inner and isinstance(value, list):
            for number, item in enumerate(value, start=1):
                yield from _flat_level(item, inner, f"{path}{key}.{number}.")
        elif inner and value is not None:
            yield from _flat(value, inner, f"{path}{key}.")
        elif value not in (None, [], {}):
            yield f"{path}{key}", json.dumps(_plain(value), ensure_ascii=False)


def _flat_level(stored: Mapping[str, Any], section: type[Settings], path: str) -> Iterator[tuple[str, str]]:
    """A hazard level's own settings. Its defaults say nothing, since it takes those of [hazard]."""
    defaults = dict(_flat({}, section, path))
    return ((name, value) for name, value in _flat(stored, section, path) if defaults.get(name) != value)


def _plain(value: Any) -> Any:
    """A value in one form, whether it was given or is a default: 2 and 2.0 are the same."""
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
