"""The result folder: one writer at a time, whose files replace the last ones together or not at all."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from microzone.errors import InputError, Problem
from microzone.notes import listing

RECORD = "run.json"
# This folder holds the new files while they are made, and whatever a stopped run can be resumed from.
UNFINISHED_FOLDER = ".unfinished"
# SQLite keeps these beside an open GeoPackage, and would apply them to the one that replaces it.
_SIDE_FILES = ("-wal", "-shm", "-journal")

# Each move is a source and a target, both relative to the result folder.
Moves = list[tuple[str, str]]


@contextmanager
def staged_results(out: Path, record: str | None = RECORD) -> Iterator[Path]:
    """Lock `out`, and give a folder in which to write the new results.

    If the block succeeds, the new files replace those that the file `record` in `out` lists.
    With no `record`, they replace any files of the same name.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        with FileLock(out / ".microzone.lock", blocking=False):
            _clear_up(out)
            try:
                new = out / UNFINISHED_FOLDER / "new"
                new.mkdir(parents=True)
                yield new
                _swap(out, _plan_moves(out, new, record))
                shutil.rmtree(out / UNFINISHED_FOLDER, ignore_errors=True)
            finally:
                _clear_up(out)
    except Timeout:
        remedy = "Wait for it to finish, or choose another --out"
        raise InputError(Problem("another run is writing to this folder", remedy, str(out))) from None
    except OSError as error:
        cause = f"the results cannot be written ({error.strerror or error})"
        remedy = "Close them in QGIS and other programs or free some space, then repeat the command"
        raise InputError(Problem(cause, remedy, str(error.filename or out))) from None


def files_in(folder: Path) -> list[str]:
    """The relative paths of all the files in a folder and below it, in order."""
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


def last_record(path: Path) -> dict[str, Any]:
    """Read what an earlier run recorded. The answer is empty if that cannot be read."""
    with suppress(OSError, ValueError):
        record = json.loads(path.read_text(encoding="utf-8"))
        if isinstance(record, dict) and isinstance(record.get("files"), list):
            return record
    return {}


def _plan_moves(out: Path, new: Path, record: str | None) -> Moves:
    """The moves that replace the old results with the new, and leave the user's own files alone.

    All the old files leave before any new one comes. The record leaves first and comes last, so that a
    folder with a record is always complete.
    """
    new_files = files_in(new)
    replaceable = _replaceable_files(out, new_files, record)
    written_by_runs = replaceable | set(new_files)
    present = []
    for entry in out.iterdir():
        if entry.name != UNFINISHED_FOLDER:
            present += _names_in(entry, written_by_runs)
    old_files = [name for name in present if name in replaceable]
    users_files = {name for name in present if name not in replaceable}

    in_the_way = [name for name in new_files if name in users_files or (out / name).is_dir()]
    if in_the_way:
        cause = f"{listing(in_the_way)} would be replaced, but no earlier run's {record} lists it"
        raise InputError(Problem(cause, "Move it away, or choose another --out", str(out)))

    users_folders = {_top_level(name) for name in users_files}
    leaving = _entries_to_move(old_files, users_folders, record)
    coming = _entries_to_move(new_files, users_folders, record)
    moves_out = [(name, f"{UNFINISHED_FOLDER}/old/{name}") for name in reversed(leaving)]
    moves_in = [(f"{UNFINISHED_FOLDER}/new/{name}", name) for name in coming]
    return moves_out + moves_in


def _replaceable_files(out: Path, new_files: list[str], record: str | None) -> set[str]:
    """The names of the files that the last run wrote, and of those that SQLite may have put beside them."""
    if record:
        last_run = last_record(out / record)
        names = [*last_run["files"], record] if last_run else []
    else:
        names = new_files
    return {f"{name}{ending}" for name in names for ending in ("", *_SIDE_FILES)}


def _names_in(entry: Path, written_by_runs: set[str]) -> list[str]:
    """The files inside an entry of the result folder if runs write in it, or else the entry's own name.

    A folder that is empty, is a link or holds a folder that no run wrote in is the user's. It is then listed
    as well, with a slash, so that it is never moved whole.
    """
    prefix = f"{entry.name}/"
    if not entry.is_dir() or not any(name.startswith(prefix) for name in written_by_runs):
        return [entry.name]
    names = [prefix + name for name in files_in(entry)]
    folders_of_runs = {(entry.parent / name).parent for name in written_by_runs}
    inner_folders = [path for path in entry.rglob("*") if path.is_dir()]
    has_users_folder = any(path.is_symlink() or path not in folders_of_runs for path in inner_folders)
    if not names or entry.is_symlink() or has_users_folder:
        names.append(prefix)
    return names


def _entries_to_move(files: list[str], users_folders: set[str], record: str | None) -> list[str]:
    """What must be moved in order to move these files, with the record last.

    A folder with none of the user's files moves whole, so that the swap is over in a moment.
    """
    entries = {name if _top_level(name) in users_folders else _top_level(name) for name in files}
    return sorted(entries, key=lambda name: (name == record, name))


def _top_level(name: str) -> str:
    """The first part of a relative path."""
    return name.partition("/")[0]


def _swap(out: Path, moves: Moves) -> None:
    """Make the moves. A journal lists them until all are made, so that a broken swap can be undone."""
    for _, target in moves:
        (out / target).parent.mkdir(parents=True, exist_ok=True)
    journal = out / UNFINISHED_FOLDER / "swap.json"
    with journal.open("w", encoding="utf-8") as file:
        json.dump(moves, file)
        file.flush()
        os.fsync(file.fileno())
    for source, target in moves:
        (out / source).replace(out / target)
    journal.unlink()


def _clear_up(out: Path) -> None:
    """Undo a swap that failed or was killed, and remove the files that never became results."""
    journal = out / UNFINISHED_FOLDER / "swap.json"
    # A journal that is cut short was written before anything moved.
    with suppress(FileNotFoundError, ValueError):
        for source, target in reversed(json.loads(journal.read_text(encoding="utf-8"))):
            if (out / target).exists() and not (out / source).exists():
                (out / target).replace(out / source)
    journal.unlink(missing_ok=True)
    for name in ("new", "old"):
        shutil.rmtree(out / UNFINISHED_FOLDER / name, ignore_errors=True)
    with suppress(OSError):
        (out / UNFINISHED_FOLDER).rmdir()
