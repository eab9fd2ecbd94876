"""The rasters: taken from the last run if nothing has changed, else solved a tile at a time."""

import math
import os
import shutil
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from pyproj import CRS

from microzone.engine.hashes import file_hash, fingerprint_of
from microzone.engine.machines import Machines
from microzone.engine.store import TileStore
from microzone.engine.tiles import TileSolver
from microzone.grid import Tile
from microzone.parallel import threaded_map
from microzone.products.product import Values
from microzone.progress import Progress
from microzone.results.folder import RECORD, last_record
from microzone.results.rasters import write_raster


def make_rasters(
    solver: TileSolver, crs: CRS, folder: Path, out: Path, machines: Machines, progress: Progress
) -> dict[str, Any]:
    """Write a raster for each field in the new `folder`, and return what run.json says of them.

    `out` is the result folder, which holds the last run and the tiles of any run that was stopped.
    """
    folder.mkdir()
    ground = solver.ground
    fingerprint = fingerprint_of(
        solver.grid, crs, solver.area, ground.model.evidence, ground.max_distance, solver.analysis
    )
    last = last_record(out / RECORD).get("grid", {})
    files = [f"{name}.tif" for name in solver.analysis.raster_fields]
    for file in files:
        (folder / file).parent.mkdir(exist_ok=True)
    is_unchanged = last.get("fingerprint") == fingerprint
    if is_unchanged and _keep_rasters(files, last["rasters"], out / folder.name, folder):
        progress("Keeping the rasters, as nothing that they depend on has changed", 1)
        return last | {"tiles_solved": 0}

    store = TileStore(out, fingerprint, solver.grid)
    missing = store.missing()
    if missing:
        store.add(_solve_tiles(solver, missing, machines, progress))
    hashes = _write_rasters(store, solver, crs, folder, progress)
    return {
        "cell_size": solver.grid.cell_size,
        "cells": store.cells(),
        "tiles": solver.grid.tile_count,
        "tiles_solved": len(missing),
        "fingerprint": fingerprint,
        "rasters": hashes,
    }


def _keep_rasters(files: list[str], hashes: dict[str, str], old_folder: Path, new_folder: Path) -> bool:
    """Link or copy the last run's rasters, but only if every one is still as it was written."""
    for file in files:
        if not (old_folder / file).is_file() or file_hash(old_folder / file) != hashes.get(file):
            return False
    for file in files:
        try:
            os.link(old_folder / file, new_folder / file)
        except OSError:
            shutil.copyfile(old_folder / file, new_folder / file)
    return True


def _solve_tiles(
    solver: TileSolver, tiles: list[Tile], machines: Machines, progress: Progress
) -> Iterator[tuple[Tile, Values]]:
    cells = solver.area.area / solver.grid.cell_size**2
    share_left = len(tiles) / solver.grid.tile_count
    step = f"Solving {cells:,.0f} cells"
    if share_left < 1:
        step += f", of which {1 - share_left:.0%} are kept from a stopped run"
    if len(tiles) > machines.threads:
        seconds = share_left * cells * solver.seconds_a_cell() / machines.threads
        step += f": {_roughly(seconds)}"
    progress(step, 0)
    with closing(machines.solve(solver, tiles)) as solved_tiles:
        for done, solved in enumerate(solved_tiles, start=1):
            yield solved
            progress(step, done / len(tiles))


def _write_rasters(
    store: TileStore, solver: TileSolver, crs: CRS, folder: Path, progress: Progress
) -> dict[str, str]:
    """Returns the hash of each file by its name."""

    analysis = solver.analysis
    tags = {}
    for level in analysis.levels:
        years = f"{level.return_period:.0f} years" if level.return_period else "not given"
        of_level = {"hazard_level": level.name, "return_period": years}
        tags.update(dict.fromkeys(analysis.fields_of_level(level), of_level))

    def write(name: str) -> tuple[str, str]:
        file = f"{name}.tif"
        strips = store.strips(name)
        write_raster(folder / file, solver.grid, crs, strips, analysis.flags_of(name), tags.get(name, {}))
        return file, file_hash(folder / file)

    names = store.fields()
    hashes = {}
    progress("Writing rasters", 0)
    for file, digest in threaded_map(write, names):
        hashes[file] = digest
        progress("Writing rasters", len(hashes) / len(names))
    return hashes


def _roughly(seconds: float) -> str:
    """A time, rounded up to no more than an estimate deserves.

    >>> [_roughly(seconds) for seconds in (2, 200, 30_000)]
    ['about 5 s', 'about 4 min', 'about 8.3 h']
    """
    if seconds < 60:
        return f"about {5 * (math.floor(seconds / 5) + 1)} s"
    if seconds < 90 * 60:
        return f"about {math.ceil(seconds / 60)} min"
    return f"about {seconds / 3600:.1f} h"
