"""Hashes that say whether two runs had the same inputs."""

import hashlib
import pickle
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path, PurePath
from types import MappingProxyType, SimpleNamespace
from typing import Any

from pydantic import BaseModel

from microzone.inputs.files import matching_files
from microzone.project.settings import Project
from microzone.version import __version__

_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
# A new version of one of these libraries could change a result.
_NUMERICS = ("numpy", "scipy", "numba", "shapely", "pyproj")


def file_hash(path: Path) -> str:
    """The SHA-256 of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def input_hashes(project_file: Path, project: Project, other_files: Iterable[Path]) -> dict[Path, str]:
    """The hash of the project file, of every file that its settings name, and of `other_files`."""
    # Of the previous edition's folder only one file is read, which is among the other files.
    settings = project.model_dump(exclude={"zones": {"previous"}})
    paths = (project_file, *_files_named_by(settings), *other_files)
    return {path: file_hash(path) for path in paths}


@cache
def source_hash() -> str:
    """A hash that tells releases apart, and also edited copies of one. Line endings do not count."""
    package = Path(__file__).parents[1]
    sources = sorted((*package.rglob("*.py"), *package.glob("zoning/*.toml")), key=PurePath.as_posix)
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    return hashlib.sha256(text.encode()).hexdigest()


def fingerprint_of(*values: Any) -> str:
    """A hash of values as they were read, and of the code that will work on them.

    Hashing the files would miss what they refer to, and would count changes that do not matter.
    """
    digest = hashlib.sha256()
    pickler = _PicklerByValue(SimpleNamespace(write=digest.update), protocol=5)
    # Without the memo, equal values give equal bytes whether or not they are one object.
    pickler.fast = True
    library_versions = [version(name) for name in _NUMERICS]
    pickler.dump((__version__, source_hash(), library_versions, values))
    return digest.hexdigest()[:32]


def _files_named_by(setting: Any) -> Iterator[Path]:
    if isinstance(setting, dict):
        setting = list(setting.values())
    if isinstance(setting, list):
        for item in setting:
            yield from _files_named_by(item)
    elif isinstance(setting, Path):
        for path in matching_files([setting]):
            yield from filter(Path.is_file, _with_parts(path))


def _with_parts(path: Path) -> list[Path]:
    """A path, with the side files of a Shapefile or the files inside a folder."""
    if path.suffix.lower() == ".shp":
        return [path, *(path.with_suffix(suffix) for suffix in _SHAPEFILE_PARTS)]
    return [path, *sorted(path.rglob("*"))]


class _PicklerByValue(pickle.Pickler):
    """Leaves out what does not bear on a result: what an object has cached, and the folder of a file."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, BaseModel):
            return list, (list(value),)
        if is_dataclass(value) and not isinstance(value, type):
            kind = type(value).__name__
            return list, ([kind, *(getattr(value, field.name) for field in fields(value))],)
        if isinstance(value, MappingProxyType):
            return dict, (dict(value),)
        if isinstance(value, PurePath):
            return str, (value.name,)
        return NotImplemented
