"""The whole project file, and reading it."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
from pydantic import Field, ValidationError

from microzone.errors import InputError, Problem, refuse
from microzone.language import Language
from microzone.project.base import Crs, Settings
from microzone.project.boreholes import BoreholeSettings
from microzone.project.codes import CodeSettings
from microzone.project.drains import DrainSettings
from microzone.project.foundations import FoundationSettings, SiteSettings
from microzone.project.ground import BedrockSettings, GeologySettings, GridSettings
from microzone.project.ground_failure import GroundFailureSettings, GroundwaterSettings
from microzone.project.measurements import MeasurementSettings
from microzone.project.parcels import ParcelSettings
from microzone.project.shaking import HazardSettings, IntensitySettings, ResponseSettings
from microzone.project.terrain import TerrainSettings
from microzone.project.uncertainty import UncertaintySettings
from microzone.project.zones import ZoneSettings

FORMAT_VERSION = 1


class Project(Settings):
    """Every setting of a project file."""

    format_version: int = Field(FORMAT_VERSION, ge=1)
    """The version of this file's format. A file that gives none is version 1."""
    name: str | None = None
    """The title on maps. Default: the name of the project's folder."""
    language: Language = "en"
    """The language of maps, styles and the report. Field names and messages stay English."""
    crs: Crs | None = None
    """The working coordinate system, in metres. Default: the inputs' if metric, else their UTM zone."""
    boreholes: BoreholeSettings
    geology: GeologySettings | None = None
    bedrock: BedrockSettings = BedrockSettings()
    grid: GridSettings = GridSettings()
    hazard: HazardSettings = HazardSettings()
    response: ResponseSettings = ResponseSettings()
    intensity: IntensitySettings = IntensitySettings()
    codes: CodeSettings = CodeSettings()
    uncertainty: UncertaintySettings = UncertaintySettings()
    zones: ZoneSettings = ZoneSettings()
    terrain: TerrainSettings | None = None
    groundwater: GroundwaterSettings = GroundwaterSettings()
    ground_failure: GroundFailureSettings = GroundFailureSettings()
    sites: SiteSettings | None = None
    foundations: FoundationSettings = FoundationSettings()
    measurements: MeasurementSettings | None = None
    drains: DrainSettings | None = None
    parcels: ParcelSettings | None = None


def load_project(path: Path, changes: Mapping[str, Any] | None = None) -> Project:
    """Read and check a project file. Paths in it become relative to the current folder.

    `changes` has the form of the file, and replaces the settings that it names. None removes one.
    """
    text = _read_text(path)
    try:
        content = {"name": path.resolve().parent.name} | tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        remedy = "Put text in quotes, write decimals with a point, and use / in paths"
        raise InputError(Problem(f"not valid TOML: {error}", remedy, str(path))) from None
    version = content.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        cause = f"the file has format_version {version}, from a later release"
        raise InputError(Problem(cause, "Upgrade microzone", str(path)))
    try:
        return Project.model_validate(_with_changes(content, changes or {}), context={"folder": path.parent})
    except ValidationError as error:
        # A value that fits none of a setting's alternatives is reported once, not once for each.
        first_faults: dict[tuple[str, ...], Mapping[str, Any]] = {}
        for found in error.errors():
            keys, _ = _setting_at(found["loc"])
            first_faults.setdefault(keys, found)
        problems = []
        for keys, fault in first_faults.items():
            problem = _explain(fault, path, text)
            if _is_changed(keys, changes or {}):
                problem = replace(problem, file=f"changes to {path}", row=None)
            problems.append(problem)
        refuse(problems)
        raise


def invalid_setting(path: Path, section: str, key: str, value: object, remedy: str) -> Problem:
    """The problem of a setting whose value is found to be wrong after the file has been read."""
    row = _row_of(_read_text(path), section, key)
    return Problem(f"[{section}] {key} = {value!r} is not valid", remedy, str(path), row)


def section_of(parent: type[Settings], key: str) -> type[Settings] | None:
    """The section that a key opens, if it opens one."""
    if key not in parent.model_fields:
        return None
    annotation = parent.model_fields[key].annotation
    for kind in (annotation, *get_args(annotation)):
        if isinstance(kind, type) and issubclass(kind, Settings):
            return kind
    return None


def _read_text(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        cause = f"the project file cannot be read ({error.strerror})"
        raise InputError(Problem(cause, "Give the path of a .toml file", str(path))) from None
    # Notepad saves with a byte-order mark, and sometimes as UTF-16.
    is_utf_16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        return raw.decode("utf-16" if is_utf_16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(Problem("the file is not UTF-8 text", "Save it as UTF-8", str(path))) from None


def _with_changes(content: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A section that both have keeps the settings that `changes` does not name."""
    changed = dict(content)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(content.get(key), Mapping):
            changed[key] = _with_changes(content[key], value)
        elif value is None:
            changed.pop(key, None)
        else:
            changed[key] = value.tolist() if isinstance(value, np.ndarray) else value
    return changed


def _is_changed(keys: tuple[str, ...], changes: Any) -> bool:
    """Whether `changes` gives the setting that these keys lead to."""
    for key in keys:
        if not isinstance(changes, Mapping) or key not in changes:
            return False
        changes = changes[key]
    return True


def _setting_at(location: tuple) -> tuple[tuple[str, ...], type[Settings]]:
    """The keys that lead to a setting, and the section that holds it."""
    keys: list[str] = []
    holder: type[Settings] = Project
    opened: type[Settings] | None = Project
    for key in location:
        if opened is None:
            break
        if isinstance(key, str):
            keys.append(key)
            holder = opened
            opened = section_of(holder, key)
    return tuple(keys), holder


def _explain(fault: Mapping[str, Any], path: Path, text: str) -> Problem:
    """One of pydantic's faults in the words of the project file."""
    keys, holder = _setting_at(fault["loc"])
    section = ".".join(keys[:-1])
    key = keys[-1]
    if section_of(holder, key):
        name = f"[{key}]"
    elif section:
        name = f"[{section}] {key}"
    else:
        name = key
    is_in_level = fault["loc"][:2] == ("hazard", "levels") and len(keys) > 2
    if is_in_level:
        name = f"{key} in level {fault['loc'][2] + 1}"
    row = _row_of(text, section, key, earlier_levels=fault["loc"][2] if is_in_level else 0)
    if fault["type"] == "extra_forbidden":
        return Problem(f"unknown setting {name}", _suggest(key, holder), str(path), row)
    if fault["type"] == "missing" and fault["loc"][-1] == key:
        return Problem(f"{name} is missing", "Add it", str(path))
    wanted = fault["msg"].replace("Value error, ", "Give ").replace("Input should be", "It should be")
    value = "" if isinstance(fault["input"], dict) else f" = {fault['input']!r}"
    return Problem(f"{name}{value} is not valid", wanted, str(path), row)


def _suggest(key: str, holder: type[Settings]) -> str:
    """The remedy for an unknown key: it may be misspelt, or stand in the wrong section."""
    nearest = difflib.get_close_matches(key.lower(), holder.model_fields, n=1)
    if nearest:
        return f"Did you mean {nearest[0]}? If not, remove it"
    for name in Project.model_fields:
        section = section_of(Project, name)
        if section and key in section.model_fields:
            return f"Move it under [{name}]"
    if key in Project.model_fields:
        return "Move it above the first section"
    return f"The settings here are {', '.join(holder.model_fields)}"


def _row_of(text: str, section: str, key: str, earlier_levels: int = 0) -> int | None:
    """The row of the file that sets a key, or that opens it as a section, after so many hazard levels."""
    current_section = ""
    levels_opened = 0
    for row, line in enumerate(text.splitlines(), start=1):
        header = re.match(r"\s*\[+\s*([\w.-]+)\s*\]", line)
        if header:
            current_section = header[1]
            levels_opened += current_section == "hazard.levels"
        if earlier_levels and levels_opened <= earlier_levels:
            continue
        if header and current_section == f"{section}.{key}".lstrip("."):
            return row
        if current_section == section and re.match(rf"\s*{re.escape(key)}\s*=", line):
            return row
    return None
