"""From the project's [hazard] to its hazard levels, with a note of all that had to be assumed."""

from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.errors import InputError, Problem, Problems
from microzone.hazard.level import HazardLevel, InputMotion, motions_of
from microzone.hazard.motions import load_motions
from microzone.hazard.regional import NumberOrMap, RegionalHazard
from microzone.hazard.scenario import DEEPEST_FOCUS, Scenario
from microzone.inputs.coordinates import reproject
from microzone.inputs.surface import StudyExtent, read_raster
from microzone.inputs.tables.quantities import Quantity
from microzone.names import file_name
from microzone.notes import Notes, listing
from microzone.project.shaking import EarthquakeSettings
from microzone.response.methods.method import ResponseMethod
from microzone.response.motion import Motion
from microzone.response.site_response import geometric_mean
from microzone.territory.territory import Territory

_DEFAULT_MAGNITUDE = 6.5
_RASTER_RANGES = {
    "intensity": Quantity(1, 12, "Give MSK-64 degrees"),
    "pga": Quantity(1e-4, 3, "Give acceleration in g, above 0"),
}
# The attenuation relations are not used beyond this epicentral distance, in km.
_FARTHEST_EPICENTRE = 500
# Scaling a motion up or down by more than this factor gets a warning.
_GREATEST_SCALING = 4.0


def load_hazard_levels(territory: Territory, method: ResponseMethod) -> tuple[HazardLevel, ...]:
    """The project's earthquakes, or none if nothing in the project needs one."""
    project = territory.project
    if not project.hazard.model_fields_set and method.is_linear and project.intensity.method != "response":
        return ()
    soil = territory.evidence.logs.above_bedrock()
    problems = Problems()
    levels: list[HazardLevel] = []
    notes_by_level = {}
    for settings in project.hazard.earthquakes:
        notes = Notes()
        with problems.gathered():
            level = _load_level(settings, method, replace(territory, notes=notes))
            method.note_assumptions(soil, usual_rock_pga(level, territory), notes)
            notes_by_level[level.name] = notes
            levels.append(_as_further_level(level, levels) if levels else level)
    territory.notes.add_of_levels(notes_by_level)
    problems.refuse()
    _note_order(levels, territory)
    return tuple(levels)


def _as_further_level(level: HazardLevel, earlier: list[HazardLevel]) -> HazardLevel:
    """The level with its folder. It shares the motions of earlier levels that equal its own."""
    known = motions_of(earlier)
    motions = []
    for given in level.motions:
        same = next((motion for motion in known if _are_equal(motion, given.motion)), given.motion)
        motions.append(replace(given, motion=same))
    return replace(level, motions=tuple(motions), folder=file_name(level.name))


def _are_equal(one: Motion, other: Motion) -> bool:
    """Of two random vibrations with one Fourier spectrum, the peak tells the durations apart."""
    return (
        np.array_equal(one.frequencies, other.frequencies)
        and np.array_equal(one.amplitudes, other.amplitudes)
        and one.pga == other.pga
    )


def _note_order(levels: list[HazardLevel], territory: Territory) -> None:
    """Warn of a rarer earthquake that is the weaker, which is most likely a slip."""
    dated = sorted((level for level in levels if level.return_period), key=attrgetter("return_period"))
    for common, rare in pairwise(dated):
        if usual_rock_pga(rare, territory) < usual_rock_pga(common, territory):
            territory.notes.warn(
                "Level {rare} has a longer return period than level {common}, but weaker shaking.",
                rare=rare.name,
                common=common.name,
            )


def _load_level(settings: EarthquakeSettings, method: ResponseMethod, territory: Territory) -> HazardLevel:
    """The earthquake that the settings describe."""
    notes = territory.notes
    motions_have_strength = bool(settings.records) or isinstance(settings.spectrum, Path)
    strengths = (settings.intensity, settings.pga, settings.epicentre, settings.distance)
    if not motions_have_strength and all(strength is None for strength in strengths):
        where = f" for level {settings.name}" if territory.project.hazard.levels else ""
        remedy = "Give intensity, pga, records, a spectrum table, or magnitude and distance under [hazard]"
        cause = f"the strength of the shaking is not given{where}"
        raise InputError(Problem(cause, remedy, str(territory.path)))

    scenario = _scenario(settings, territory)
    magnitude = settings.magnitude or _DEFAULT_MAGNITUDE
    if settings.magnitude is None:
        notes.assume("The magnitude is taken as {magnitude:g}. Set it under [hazard].", magnitude=magnitude)
    motions = load_motions(settings, magnitude, scenario, method.needs_records, territory)
    mean_motion_pga = float(geometric_mean([motion.pga for motion in motions.values()]))

    pga = _number_or_raster("pga", settings, territory)
    intensity = _number_or_raster("intensity", settings, territory)
    if scenario:
        pga = pga or scenario.pga

    if not motions_have_strength:
        is_scaled = True
        motions_set_pga = settings.spectrum is None and settings.distance is not None
    else:
        is_scaled = pga is not None if settings.scale is None else settings.scale
        motions_set_pga = intensity is None
    if not is_scaled and pga is not None:
        notes.warn("The motions are not scaled, so they alone set the rock acceleration.")
    if not is_scaled or (pga is None and motions_set_pga):
        pga = mean_motion_pga

    faults = None
    # A file of faults that could not be read is already among the problems.
    if settings.faults and settings.faults in territory.faults:
        faults = territory.faults[settings.faults].geometry.to_numpy()
    regional = RegionalHazard(
        intensity,
        pga,
        faults,
        settings.soil_over_rock,
        settings.intensity_7_acceleration,
        scenario.intensity if scenario else None,
    )
    # Motions that are not scaled share one factor, so that they keep their differences in strength.
    input_motions = tuple(
        InputMotion(name, motion, motion.pga if is_scaled else mean_motion_pga)
        for name, motion in motions.items()
    )
    level = HazardLevel(
        regional,
        magnitude,
        input_motions,
        name=str(settings.name),
        return_period=settings.return_period,
        is_synthetic=method.needs_records and not settings.records,
        given_distance=scenario.distance if scenario else settings.distance,
    )
    if not np.isnan(usual_rock_pga(level, territory)):
        _note_regional(level, territory)
        if motions_have_strength and is_scaled:
            _note_scaling(level, territory)
    return level


def usual_rock_pga(level: HazardLevel, territory: Territory) -> float:
    """The median rock acceleration over the study, in g; NaN if its raster misses the study."""
    pga = level.regional.pga(_usual_positions(territory))
    return np.nan if np.isnan(pga).all() else float(np.nanmedian(pga))


def _usual_positions(territory: Territory) -> Floats:
    """The boreholes, and a point inside the study area."""
    inside = shapely.get_coordinates(territory.area.representative_point())
    return np.vstack((territory.evidence.xy, inside))


def _number_or_raster(name: str, settings: EarthquakeSettings, territory: Territory) -> NumberOrMap | None:
    given = getattr(settings, name)
    if not isinstance(given, Path):
        return given
    bounds = shapely.total_bounds([territory.area, *territory.collars.geometry])
    extent = StudyExtent(territory.crs, tuple(bounds))
    raster = read_raster(
        given, name, _RASTER_RANGES[name], settings.crs or territory.project.crs, extent, territory.notes
    )
    boreholes_and_outline = np.vstack((territory.evidence.xy, shapely.get_coordinates(territory.area)))
    if np.isnan(raster(boreholes_and_outline)).any():
        territory.notes.warn(
            "{file} does not cover the whole study; beyond it, shaking is no-data.", file=given.name
        )
    return raster


def _scenario(settings: EarthquakeSettings, territory: Territory) -> Scenario | None:
    focus = settings.epicentre
    if not focus or not settings.magnitude:
        return None
    file = str(territory.path)
    x = focus.x or 0.0
    y = focus.y or 0.0
    if focus.lon is not None:
        point = gpd.GeoSeries.from_xy([focus.lon], [focus.lat], crs="EPSG:4326")
        x, y = shapely.get_coordinates(reproject(point, territory.crs, file).values)[0]
    distance_in_km = territory.area.distance(shapely.Point(x, y)) / 1000
    if distance_in_km > _FARTHEST_EPICENTRE:
        cause = (
            f"the epicentre is {distance_in_km:,.0f} km from the study, too far for the attenuation relations"
        )
        raise InputError(Problem(cause, "Check the order of its coordinates", file))
    territory.notes.assume(
        "Where [hazard] gives no value, the scenario gives rock acceleration by the relation {name} at "
        "its {percentile}th percentile, and intensity_regional, for comparison alone, by Shebalin's.",
        name=focus.attenuation,
        percentile=focus.percentile,
    )
    if focus.depth > DEEPEST_FOCUS:
        territory.notes.warn(
            "The acceleration relation holds for foci down to {depth:g} km and is extrapolated.",
            depth=DEEPEST_FOCUS,
        )
    return Scenario(settings.magnitude, (x, y), focus.depth, focus.attenuation, focus.percentile)


def _note_regional(level: HazardLevel, territory: Territory) -> None:
    regional = level.regional
    notes = territory.notes
    if regional.given_pga is None:
        notes.assume(
            "Rock acceleration, about {pga:.2f} g, is derived from the intensity: average soil has "
            "{at_seven:g} g at 7, doubling each degree, and {ratio:g} times as much as rock. Give pga "
            "under [hazard].",
            pga=usual_rock_pga(level, territory),
            at_seven=regional.intensity_7_acceleration,
            ratio=regional.soil_over_rock,
        )
    elif regional.has_intensity:
        _note_clash(regional, territory)
    if not regional.has_intensity:
        notes.assume(
            "No regional intensity is given, so intensity is that of the computed shaking, and "
            "intensity_increment is added to nothing."
        )
    if regional.faults is not None:
        notes.warn("Near faults, the rock acceleration is raised by up to 1.5 times: see near_fault_factor.")


def _note_clash(regional: RegionalHazard, territory: Territory) -> None:
    """Warn if the given intensity and acceleration are over a degree apart anywhere."""
    xy = _usual_positions(territory)
    intensity = regional.intensity(xy)
    rock_pga = regional.pga(xy) / regional.near_fault(xy)
    implied = regional.acceleration_degree(rock_pga * regional.soil_over_rock)
    gap = np.nan_to_num(np.abs(implied - intensity))
    worst = gap.argmax()
    if gap[worst] > 1:
        territory.notes.warn(
            "The regional intensity and the acceleration clash: intensity {intensity:.1f} goes with "
            "{expected:.2f} g on rock, but the motion has {pga:.2f} g, which goes with {implied:.1f}. The "
            "intensity sets the degrees, and the acceleration the shaking. Give one, or make them agree.",
            intensity=float(intensity[worst]),
            expected=float(regional.soil_acceleration(xy)[worst] / regional.soil_over_rock),
            pga=float(rock_pga[worst]),
            implied=float(implied[worst]),
        )


def _note_scaling(level: HazardLevel, territory: Territory) -> None:
    rock_pga = usual_rock_pga(level, territory)
    factors = {given.name: rock_pga / given.unscaled_pga for given in level.motions}
    described = [f"{name} × {factor:.3g}" for name, factor in factors.items()]
    territory.notes.assume(
        "The motions are scaled to the rock acceleration: {factors}.", factors=listing(described, 20)
    )
    overscaled = [name for name, factor in factors.items() if max(factor, 1 / factor) > _GREATEST_SCALING]
    if overscaled:
        territory.notes.warn(
            "Scaling by more than {most:g} times misrepresents an earthquake: {names}.",
            most=_GREATEST_SCALING,
            names=listing(overscaled),
        )
