"""The input motions that a project's [hazard] describes: records, a spectrum or a point source."""

from pathlib import Path

import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.hazard.record import Record, significant_duration
from microzone.hazard.rvt import RvtMotion
from microzone.hazard.scenario import Scenario
from microzone.hazard.source import DEFAULT_FOCAL_DEPTH, point_source
from microzone.hazard.synthetic import Spectrum, extended_spectrum, synthetic_records
from microzone.hazard.target import matched_motion
from microzone.inputs.dynamics import read_spectrum
from microzone.inputs.files import matching_files
from microzone.inputs.records import read_accelerogram
from microzone.notes import Notes
from microzone.project.shaking import EarthquakeSettings
from microzone.response.bands import SPECTRUM_PERIODS
from microzone.response.motion import Motion
from microzone.response.site_response import geometric_mean
from microzone.territory.territory import Territory
from microzone.zoning.codes import class_field, code_named, design_spectrum, shape_of

# The epicentral distance in km that sets the duration, where the project gives none.
_DEFAULT_DISTANCE = 20.0
# Code spectra are defined up to 4 s.
_CODE_PERIODS = np.r_[0, np.geomspace(0.02, 4, 200)]
# A motion that misses its target spectrum by more than this share gets a warning.
_GREATEST_MISFIT = 0.1


def load_motions(
    settings: EarthquakeSettings,
    magnitude: float,
    scenario: Scenario | None,
    as_records: bool,
    territory: Territory,
) -> dict[str, Motion]:
    """The motions by name, before any scaling. If records are needed but not given, they are made."""
    notes = territory.notes
    if settings.records:
        return _read_records(settings, notes)

    distance = settings.distance
    depth = DEFAULT_FOCAL_DEPTH
    if scenario:
        centre = shapely.get_coordinates(territory.area.centroid)
        distance = float(scenario.distance(centre)[0])
        depth = scenario.depth
    source_gives_spectrum = distance is not None and settings.spectrum is None
    if distance is None:
        distance = _DEFAULT_DISTANCE
    source = point_source(magnitude, distance, depth)
    spectrum: Spectrum
    if source_gives_spectrum:
        notes.assume("The rock spectrum is that of a point source in western North America (Campbell 2003).")
        name, motion, misfit = "point source", source, 0.0
        spectrum = source.spectrum
    else:
        name, periods, accelerations = _target_spectrum(settings, magnitude, territory)
        motion, misfit = matched_motion(periods, accelerations, source)
        spectrum = extended_spectrum(periods, accelerations, motion)
    if as_records:
        return _synthesised(motion, spectrum, magnitude, distance, territory)

    notes.assume(
        "Peaks come from random-vibration theory, with the {duration:.1f} s duration of magnitude "
        "{magnitude:g} at {distance:.0f} km.",
        duration=source.duration,
        magnitude=magnitude,
        distance=distance,
    )
    _note_misfit(misfit, notes)
    return {name: motion}


def _target_spectrum(
    settings: EarthquakeSettings, magnitude: float, territory: Territory
) -> tuple[str, Floats, Floats]:
    """The name, the periods in s and the accelerations of the user's table or of a code."""
    if isinstance(settings.spectrum, Path):
        return settings.spectrum.stem, *read_spectrum(settings.spectrum, territory.notes)
    name = settings.spectrum or "eurocode-8"
    return name, _CODE_PERIODS, _code_rock_spectrum(name, magnitude, territory)


def _synthesised(
    like: RvtMotion, target: Spectrum, magnitude: float, distance: float, territory: Territory
) -> dict[str, Motion]:
    """Synthetic records, whose mean spectrum is checked at the periods that the maps use."""
    records = synthetic_records(like, target)
    periods = np.r_[SPECTRUM_PERIODS, territory.project.response.periods]
    ratios = geometric_mean([record.spectrum(periods) for record in records]) / target(periods)
    misfit = float(np.abs(ratios - 1).max())
    territory.notes.assume(
        "No records are given, so {count} synthetic ones are made, and written to the folder records. They "
        "last {duration:.0f} s (5–95% of their energy), for magnitude {magnitude:g} at {distance:.0f} km. "
        "Their mean is within {misfit:.0%} of the rock spectrum. They have no pulse of a nearby fault, and "
        "vary less than real records.",
        count=len(records),
        duration=float(np.mean([significant_duration(record, (0.05, 0.95)) for record in records])),
        magnitude=magnitude,
        distance=distance,
        misfit=max(misfit, 0.01),
    )
    _note_misfit(misfit, territory.notes)
    return {f"synthetic-{number}": record for number, record in enumerate(records, start=1)}


def _note_misfit(misfit: float, notes: Notes) -> None:
    if misfit > _GREATEST_MISFIT:
        notes.warn("The input motion misses its target spectrum by up to {misfit:.0%}.", misfit=misfit)


def _read_records(settings: EarthquakeSettings, notes: Notes) -> dict[str, Motion]:
    """Each record under the name of its file, which is numbered if two files share a name."""
    paths = matching_files(settings.records)
    names_differ = len({path.stem for path in paths}) == len(paths)
    notes.assume("The records are taken as motions of a rock outcrop.")
    records: dict[str, Motion] = {}
    for number, path in enumerate(paths, start=1):
        name = path.stem if names_differ else f"{number}-{path.stem}"
        acceleration, time_step = read_accelerogram(
            path, settings.record_units, settings.record_time_step, notes
        )
        records[name] = Record(acceleration, time_step)
    return records


def _code_rock_spectrum(name: str, magnitude: float, territory: Territory) -> Floats:
    """The design spectrum of the code's best site class, for a regional acceleration of 1."""
    rock_class = class_field(name).classes[0]
    shape = shape_of(code_named(name, territory.project.codes), rock_class, magnitude)
    assert shape
    territory.notes.assume("The rock spectrum has the shape that {code} gives for rock.", code=name)
    return design_spectrum(shape, _CODE_PERIODS)
