"""What has been released, and so must keep working."""

import inspect
from functools import partial
from pathlib import Path

import pytest
import typer

import microzone as mz
from docs.generate import sections
from microzone.cli import app
from microzone.fields import CATALOGUE

HERE = Path(__file__).parent
MEMBERS = {
    "Columns": "from_table thickness vs density damping offsets bedrock_depth reaches_bedrock",
    "Record": "pga spectrum",
    "RvtMotion": "pga spectrum",
    "Results": "folder crs record layer_names raster_names level_names layer at raster at_level",
    "Study": "crs area fields notes evaluate has_ground columns_at compute level_names at_level",
    "Response": "pga pgv pgd spectrum converged peak_strain layers strain",
}


def arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if argument.kind == argument.KEYWORD_ONLY else place
        yield f"python {name} {position} {argument.name}"


def interface():
    for name in mz.__all__:
        yield f"python {name}"
        if name not in ("Columns", "InputError", "Response", "Results", "Study"):
            yield from arguments(name, getattr(mz, name))
    for name in ("Results", "Study"):
        for member in MEMBERS[name].split():
            method = getattr(getattr(mz, name), member, None)
            if inspect.isfunction(method):
                yield from arguments(f"{name}.{member}", partial(method, None))
    for name, members in MEMBERS.items():
        kind = getattr(mz, name)
        present = {*dir(kind), *getattr(kind, "__annotations__", ())}
        yield from (f"python {name}.{member}" for member in members.split() if member in present)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {parameter.opts[0]}" for parameter in command.params)
    yield from (
        f"setting {path}.{key}".replace(" .", " ") for path, settings in sections() for key in settings
    )
    yield from (f"field {field.layer or 'any'}.{field.name}" for field in CATALOGUE)


def test_the_interface_is_the_listed_one():
    listed, present = set((HERE / "interface.txt").read_text().splitlines()), set(interface())
    assert not listed - present, "released names must stay"
    assert not present - listed, "list each new name: it is a promise"


def test_public_names_are_documented_and_typed():
    for name in mz.__all__:
        item = getattr(mz, name)
        assert item.__doc__
        assert inspect.isclass(item) or "return" in item.__annotations__


def test_a_project_from_a_later_release_is_refused(tmp_path):
    (tmp_path / "project.toml").write_text("format_version = 2\nnew_setting = 1")
    with pytest.raises(mz.InputError, match="Upgrade microzone"):
        mz.run(tmp_path / "project.toml", tmp_path / "out")
