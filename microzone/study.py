"""A study: everything that a project gives, read and checked, and what can be asked of it."""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.computation import compute_results
from microzone.engine.hashes import input_hashes
from microzone.engine.machines import machines_at
from microzone.errors import InputError, Problem, Problems
from microzone.features.given import GivenFeatures, load_features
from microzone.features.stations.bedrock import fix_bedrock
from microzone.field import with_flags
from microzone.ground.units import covers
from microzone.hazard.level import HazardLevel
from microzone.hazard.loading import load_hazard_levels
from microzone.hazard.method import load_response_method
from microzone.language import in_language
from microzone.notes import Notes, listing
from microzone.parallel import limit_workers, threaded_map
from microzone.products.analysis import Analysis
from microzone.products.assembly import assemble_analysis
from microzone.products.product import Values
from microzone.progress import Progress, silent
from microzone.project.codes import Code
from microzone.project.settings import load_project
from microzone.results.folder import staged_results
from microzone.results.frames import checked_names, checked_positions, frame_of
from microzone.results.geopackage import write_geopackage
from microzone.results.opening import open_results
from microzone.results.record import write_record
from microzone.results.results import Results
from microzone.territory.loading import load_territory
from microzone.territory.territory import Territory
from microzone.zoning.chosen_codes import chosen_codes
from microzone.zoning.increments import note_increments

# Positions are evaluated this many at a time, so that memory does not grow with their number.
_POSITIONS_AT_ONCE = 4096


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A project that has been read and checked. `open_project` gives it.

    `evaluate` and `columns_at` answer for any positions, with the values that the maps have there.
    `compute` makes the layers and rasters. The ground model is fitted once, when it is first needed.
    """

    territory: Territory
    levels: tuple[HazardLevel, ...]
    codes: Mapping[str, Code]
    analysis: Analysis
    features: GivenFeatures
    input_hashes: Mapping[Path, str]
    seconds_to_read: float

    def __repr__(self) -> str:
        return f"<Study {self.territory.project.name!r}: {len(self.territory.collars)} boreholes>"

    @property
    def crs(self) -> CRS:
        """The working coordinate system, in which positions are given."""
        return self.territory.crs

    @property
    def area(self) -> shapely.Geometry:
        """The outline of the study area."""
        return self.territory.area

    @property
    def fields(self) -> list[str]:
        """The names of the fields that the project's data and settings give."""
        return list(self.analysis.mapped_fields)

    @property
    def notes(self) -> dict[str, list[str]]:
        """The `warnings`, `assumptions` and `unconfirmed` coefficients so far. `compute` adds more."""
        return self.territory.notes.by_kind()

    @property
    def level_names(self) -> list[str]:
        """The names of the hazard levels. Values are those of the first, and `at_level` gives the others."""
        return [level.name for level in self.levels]

    def at_level(self, name: str) -> "Study":
        """The study of one hazard level alone, on the same ground.

        Raises
        ------
        InputError
            If there is no such level. The message lists those that there are.
        """
        checked_names([name], self.level_names, "hazard level")
        levels = (replace(self.levels[self.level_names.index(name)], folder=""),)
        analysis = assemble_analysis(self.territory, self.codes, self.analysis.method, levels)
        return replace(self, levels=levels, analysis=analysis)

    def evaluate(
        self, xy: ArrayLike, fields: str | Iterable[str] | None = None, *, caveats: bool = False
    ) -> pd.DataFrame:
        """The values of fields at positions, with a row for each position.

        Only what the fields need is computed. A value is missing where there is no ground: outside the study
        area, too far from evidence, or in a unit that has none. With an elevation model, such a position in
        the area still has a Vs30, from slope. Classes are given by name, and flags as true or false.

        Parameters
        ----------
        xy
            Eastings and northings in `crs`, as pairs or as the columns `x` and `y` of a table; or GeoPandas
            points in any system. The index of a table or of points is kept.
        fields
            Names among `Study.fields`. Default: all.
        caveats
            Whether to add a column FIELD_caveat for each field that can be doubtful, which says why it is.

        Raises
        ------
        InputError
            For a field that the project does not give. The message lists those that it does.
        """
        names = checked_names(fields, self.fields, "field")
        positions = checked_positions(xy, self.crs)
        flags = {name: self.analysis.flags_of(name) for name in names} if caveats else {}
        wanted = with_flags(names, self.analysis.flags_of) if caveats else names
        ground = self.territory.ground

        def evaluate_batch(rows: np.ndarray) -> tuple[Values, np.ndarray]:
            return self.analysis.evaluate_everywhere(ground, positions[rows], wanted), rows

        in_area = np.flatnonzero(self._in_area(positions))
        starts = range(0, len(in_area), _POSITIONS_AT_ONCE)
        batches = [in_area[start : start + _POSITIONS_AT_ONCE] for start in starts]
        values = {name: np.full(len(positions), np.nan) for name in wanted}
        for found, rows in threaded_map(evaluate_batch, batches):
            for name in wanted:
                values[name][rows] = found[name]
        return frame_of(values, names, flags, xy)

    def has_ground(self, xy: ArrayLike) -> Flags:
        """Which positions have a column, and so have values. Any other has at most a Vs30 from slope."""
        _, has_ground = self._ground_at(checked_positions(xy, self.crs))
        return has_ground

    def columns_at(self, xy: ArrayLike) -> Columns:
        """The soil column at each position: the one from which the maps are computed there.

        Raises
        ------
        InputError
            If a position has no ground, since no column could stand for it. `has_ground` says which have.
        """
        columns, has_ground = self._ground_at(checked_positions(xy, self.crs))
        if not has_ground.all():
            cause = (
                f"there is no ground at the positions with the index {listing(np.flatnonzero(~has_ground))}"
            )
            remedy = f"Give positions in {self.crs.name}, and keep those for which has_ground is true"
            raise InputError(Problem(cause, remedy))
        return columns

    def compute(
        self,
        out: str | PathLike,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> Results:
        """Write the rasters, the GeoPackage and `run.json` into the folder `out`, and draw nothing.

        They replace the files of an earlier run there, its maps and report too, which would no longer
        agree with them. If it fails or is stopped, those stay as they were, and the same call resumes.
        The parameters are those of `run`.
        """
        with self.computing(Path(out), workers, scheduler, progress):
            pass
        return open_results(out)

    @contextmanager
    def computing(
        self, out: Path, workers: int | None, scheduler: str | None, progress: Progress
    ) -> Iterator[Results]:
        """Compute the results in a folder aside. What the block adds to it moves into `out` with them."""
        started = time.perf_counter()
        with limit_workers(workers), machines_at(scheduler) as machines, staged_results(out) as folder:
            results = compute_results(
                self.territory, self.analysis, self.codes, self.features, folder, out, machines, progress
            )
            progress("Writing the GeoPackage", 0)
            with in_language(self.territory.project.language):
                write_geopackage(results)
            yield results
            seconds = self.seconds_to_read + time.perf_counter() - started
            write_record(results, self.territory.path, self.input_hashes, seconds)

    def _in_area(self, xy: Floats) -> Flags:
        in_area = np.isfinite(xy[:, 0]) & np.isfinite(xy[:, 1])
        in_area[in_area] = covers(self.area, xy[in_area])
        return in_area

    def _ground_at(self, xy: Floats) -> tuple[Columns, Flags]:
        has_ground = self._in_area(xy)
        columns, near_evidence = self.territory.ground.columns_at(xy[has_ground])
        has_ground[has_ground] = near_evidence
        return columns, has_ground


def open_project(project: str | PathLike, *, changes: Mapping[str, Any] | None = None) -> Study:
    """Read a project file and all that it names, and check them. Nothing is written.

    Parameters
    ----------
    project
        The project file.
    changes
        Settings that replace the file's, in the file's own form, such as `{"hazard": {"pga": 0.3}}`.
        None removes a setting or a section.

    Raises
    ------
    InputError
        With every problem that was found.
    """
    return load_study(Path(project), changes, Notes())


def load_study(path: Path, changes: Mapping[str, Any] | None, notes: Notes) -> Study:
    """What `open_project` does. The caller keeps the `notes`, even of a project that has problems."""
    started = time.perf_counter()
    project = load_project(path, changes)
    problems = Problems()
    try:
        territory = load_territory(path, project, problems, notes)
    except InputError as error:
        problems.found += error.problems
        raise problems.error() from None
    note_increments(territory.evidence.boreholes, project.intensity, notes)

    # Each part is tried even if another has failed, so that the user sees all the problems at once.
    with problems.gathered():
        method = load_response_method(territory)
        levels = load_hazard_levels(territory, method)
    with problems.gathered():
        codes = chosen_codes(project.codes, territory.evidence.boreholes, notes)
    features = load_features(territory, problems)
    problems.refuse()

    if features.survey:
        evidence, survey = fix_bedrock(features.survey, notes)
        territory = replace(territory, evidence=evidence)
        features = replace(features, survey=survey)
    analysis = assemble_analysis(territory, codes, method, levels)
    station_files = features.survey.files if features.survey else ()
    hashes = input_hashes(path, project, [*station_files, *features.edition.files])
    return Study(territory, levels, codes, analysis, features, hashes, time.perf_counter() - started)
