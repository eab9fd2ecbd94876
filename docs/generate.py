"""Write the reference pages from the code: python docs/generate.py"""

import json
from itertools import groupby
from pathlib import Path
from typing import Literal, get_args, get_origin

from microzone.fields import CATALOGUE, STATISTICS, field_named
from microzone.project.base import Settings
from microzone.project.settings import Project, section_of
from microzone.project.shaking import HazardSettings, ResponseSettings
from microzone.response.methods import RESPONSE_METHODS

HERE = Path(__file__).parent
GENERATED = "<!-- Written by docs/generate.py from the code. -->"
PROJECT = f"""# The project file
{GENERATED}

A TOML file. Paths in it are relative to it, and only `[boreholes]` is required. An unknown key is an error.
`microzone init` writes one from the files in a folder, and `microzone check` lists what it will assume.
"""
FIELDS = f"""# Fields
{GENERATED}

A result has one name in the rasters, the layers and `run.json`. Those in bold get a map sheet.
A name may end in {", ".join(f"`_{ending}` ({meaning})" for ending, meaning in STATISTICS.items())}.
"""


def table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "".join(
        f"| {' | '.join(' '.join(cell.split()).replace('|', '/') for cell in line)} |\n" for line in lines
    )


def sections(section=Project, path=""):
    """Each section by its path, with its settings that are not sections themselves."""
    inner = {key: section_of(section, key) for key in section.model_fields}
    yield path, {key: info for key, info in section.model_fields.items() if not inner[key]}
    for key, child in inner.items():
        if child:
            yield from sections(child, f"{path}.{key}".lstrip("."))


def choices(annotation):
    if get_origin(annotation) is Literal:
        return [f"`{json.dumps(value)}`" for value in get_args(annotation)]
    return [choice for part in get_args(annotation) for choice in choices(part)]


def setting_row(key, info):
    default = "" if info.default in (None, [], {}, ()) or isinstance(info.default, Settings) else info.default
    shown = "required" if info.is_required() else f"`{json.dumps(default)}`" if default != "" else ""
    options = choices(info.annotation)
    if info is ResponseSettings.model_fields["method"]:
        options = [f"`{json.dumps(name)}`" for name in RESPONSE_METHODS]
    listed = len(options) < 2 or all(option.strip('`"') in info.description for option in options)
    return f"`{key}`", shown, info.description + ("" if listed else f" Choices: {', '.join(options)}.")


def section_text(path, settings):
    if path == "hazard.levels":
        return f"\n## [[{path}]]\n\n{HazardSettings.model_fields['levels'].description}\n"
    if path.startswith("hazard.levels."):
        return ""
    rows = [setting_row(*item) for item in settings.items()]
    title = f"[{path}]" if path else "Before the first section"
    return f"\n## {title}\n\n" + table(["Key", "Default", "Meaning"], rows)


def project_page():
    return PROJECT + "".join(section_text(*section) for section in sections())


def field_row(field):
    classes = f" ({', '.join(field.classes)})" if 0 < len(field.classes) < 10 else ""
    name = f"**`{field.name}`**" if field.main else f"`{field.name}`"
    return name, field.unit, f"{field.title}. {field.description}{classes}"


def fields_page():
    fields = sorted((*CATALOGUE, field_named("sa_0_2")), key=lambda field: field.layer or "")
    return FIELDS + "".join(
        f"\n## {f'Only in `{layer}`' if layer else 'In rasters and layers'}\n\n"
        + table(["Name", "Unit", "Meaning"], map(field_row, group))
        for layer, group in groupby(fields, lambda field: field.layer)
    )


PAGES = {"project-file.md": project_page, "fields.md": fields_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (HERE / name).write_text(page(), encoding="utf-8", newline="\n")
