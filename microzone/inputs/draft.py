"""The text of a first project file, for the files that were found in a folder."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from microzone.inputs.folder import SOUNDING_COLUMNS, FoundFile
from microzone.notes import listing

# This many files of one type in one folder are given by a pattern, if all of them are used.
_FEWEST_FOR_PATTERN = 4
_LOCAL_GRID = "The files state no coordinate system, so the map is on a local grid. Give crs if you know it."
_BORROWED_CRS = "Some files state no coordinate system, and are taken to share the geology's. Check crs."
_NUMBERED = "Soundings with no header are taken to hold depth in m, qc in MPa, and fs. Check columns."
_RUSSIAN_AXES = "X is read as the easting. If it is the northing, as in Russian surveys, switch on columns."
_SKIPPED = "Some boreholes have problems and are skipped. Remove skip_faulty and run check to see them."
_ENDING = """
[grid]
# cell_size = 50        # m; by default about 150 cells along the longer side

[hazard]
# intensity = 8         # MSK-64 on average soil, for a map of intensity
# pga = 0.3             # g on rock, for maps of acceleration
# magnitude = 7.0
"""


class _Draft:
    """The lines of a project file in `folder`, and the remarks that its reader should look at."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.lines: list[str] = []
        self.remarks: list[str] = []

    def add(self, *lines: str) -> None:
        self.lines += lines

    def remark(self, text: str) -> None:
        """Add a remark, which also stands in the file as a comment."""
        self.remarks.append(text)
        self.lines.append(f"# {text}")

    def quoted(self, path: Path) -> str:
        return _toml_text(path.relative_to(self.folder).as_posix())


def draft_project(folder: Path, found: Sequence[FoundFile], skip_faulty: bool) -> tuple[str, list[str]]:
    """The text of the project file, and what its reader should check."""
    draft = _Draft(folder)
    draft.add("# Written by microzone init. Paths are relative to this file; a line after # is switched off.")
    draft.add('# name = "The title on maps"')
    _add_crs(draft, [file for file in found if file.use != "nothing"])

    logs = files_for("boreholes", found)
    # With no logs, tables whose headers were not recognised are listed, so that only those are left to name.
    unrecognised = [] if logs else [file for file in found if file.headers]
    _add_boreholes(draft, logs, unrecognised, skip_faulty)
    for section in ("geology", "bedrock", "sites", "measurements"):
        _add_section(draft, section, files_for(section, found))
    draft.add(_ENDING)
    _add_unused(draft, [file for file in files_for("nothing", found) if file not in unrecognised])
    return "\n".join(draft.lines), draft.remarks


def files_for(use: str, found: Sequence[FoundFile]) -> list[FoundFile]:
    """The files that can serve one section of the project, or "nothing"."""
    return [file for file in found if file.use == use]


def _add_crs(draft: _Draft, used: list[FoundFile]) -> None:
    crs = _crs_for_files_without(used)
    if crs is None:
        draft.add('# crs = "EPSG:32638"    # of the maps, and of files that state none')
        return
    draft.remark(_LOCAL_GRID if crs == "local" else _BORROWED_CRS)
    draft.add(f"crs = {_toml_text(crs)}")


def _crs_for_files_without(used: list[FoundFile]) -> str | None:
    """None if no file needs one. Also if none can be inferred: such files then fail, and are set aside."""
    if not any(file.needs_crs for file in used):
        return None
    if not any(file.has_crs for file in used):
        return "local"
    maps = files_for("geology", used)
    map_crs = maps[0].has_crs if maps else None
    return map_crs.to_string() if map_crs and map_crs.is_projected else None


def _add_boreholes(
    draft: _Draft, logs: list[FoundFile], unrecognised: list[FoundFile], skip_faulty: bool
) -> None:
    draft.add("", "[boreholes]", "path = [")
    for path in _paths_or_patterns(logs or unrecognised):
        draft.add(f"    {draft.quoted(path)},")
    draft.add("]")
    if any(file.numbered for file in logs):
        places = ", ".join(f"{name} = {place}" for name, place in SOUNDING_COLUMNS.items())
        draft.remark(_NUMBERED)
        draft.add(f"columns = {{ {places} }}")
    elif unrecognised:
        draft.add(f"# The headers are: {_on_one_line(listing(unrecognised[0].headers, 60))}")
        draft.add('# columns = { borehole = "", x = "", y = "", top = "", bottom = "", soil = "", vs = "" }')
    elif any(file.russian_axes for file in logs):
        draft.remark(_RUSSIAN_AXES)
        draft.add('# columns = { x = "Y", y = "X" }')
    else:
        draft.add('# columns = { vs = "V, м/с" }    # for headers that are not recognised')
    if skip_faulty:
        draft.remark(_SKIPPED)
        draft.add("skip_faulty = true")
    draft.add("# water_depth = 2.0     # m, for boreholes that give none")
    draft.add(
        '# vs_source = "correlated"    # if the given vs was worked out from SPT or cones, not measured'
    )


def _add_section(draft: _Draft, section: str, candidates: list[FoundFile]) -> None:
    """A section for the first of the files that could serve it, with the others switched off."""
    if not candidates:
        if section == "bedrock":
            draft.add("", "[bedrock]", "# depth = 60            # m, under logs that stop above it")
        return
    key = "points" if section == "bedrock" else "path"
    first, *others = candidates
    draft.add("", f"[{section}]", f"{key} = {draft.quoted(first.path)}")
    for other in others:
        draft.add(f"# {key} = {draft.quoted(other.path)}")
    if first.unit_field:
        draft.add(f"unit_field = {_toml_text(first.unit_field)}")
    if others:
        draft.remarks.append(f"Several files could serve as [{section}]; the first is used.")


def _add_unused(draft: _Draft, unused: list[FoundFile]) -> None:
    names_by_reason = defaultdict(list)
    for file in unused:
        names_by_reason[_on_one_line(file.remark)].append(draft.quoted(file.path))
    for reason, names in names_by_reason.items():
        draft.remark(f"Not used: {listing(names)}: {reason}.")
        draft.add("")


def _paths_or_patterns(logs: list[FoundFile]) -> list[Path]:
    paths_by_pattern = defaultdict(list)
    for file in logs:
        paths_by_pattern[file.path.with_name(f"*{file.path.suffix}")].append(file.path)
    listed = []
    for pattern, paths in paths_by_pattern.items():
        all_are_used = len(paths) == len(list(pattern.parent.glob(pattern.name)))
        if all_are_used and len(paths) >= _FEWEST_FOR_PATTERN:
            listed.append(pattern)
        else:
            listed += paths
    return listed


def _toml_text(text: str) -> str:
    """A text in quotes. JSON and TOML escape it alike."""
    return json.dumps(text, ensure_ascii=False)


def _on_one_line(text: str) -> str:
    return " ".join(text.split())
