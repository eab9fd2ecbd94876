"""From the project's [hazard] to a hazard level, with a note of all that had to be assumed."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.errors import InputError, Problem
from microzone.hazard.level import HazardLevel, InputMotion
from microzone.hazard.motions import load_motions
from microzone.hazard.regional import NumberOrMap, RegionalHazard
from microzone.hazard.scenario import DEEPEST_FOCUS, Scenario
from microzone.inputs.coordinates import reproject
from microzone.inputs.dynamics import read_faults
from microzone.inputs.surface import StudyExtent, read_raster
from microzone.inputs.tables.quantities import Quantity
from microzone.notes import listing
from microzone.project.shaking import HazardSettings
from microzone.response.methods.method import ResponseMethod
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
    """The project's earthquakes: the one of [hazard], or none if nothing in the project needs one."""
    project = territory.project
    level = _load_level(project.hazard, method, territory)
    if level is None:
        if not method.is_linear or project.intensity.method == "response" or project.hazard.model_fields_set:
            remedy = (
                "Give intensity, pga, records, a spectrum table, or magnitude and distance under [hazard]"
            )
            raise InputError(Problem("the strength of the shaking is not given", remedy, str(territory.path)))
        return ()
    soil = territory.evidence.logs.above_bedrock()
    method.note_assumptions(soil, usual_rock_pga(level, territory), territory.notes)
    return (level,)


def _load_level(settings: HazardSettings, method: ResponseMethod, territory: Territory) -> HazardLevel | None:
    """The earthquake that the settings describe; None if they do not give its strength."""
    notes = territory.notes
    motions_have_strength = bool(settings.records) or isinstance(settings.spectrum, Path)
    strengths = (settings.intensity, settings.pga, settings.epicentre, settings.distance)
    if not motions_have_strength and all(strength is None for strength in strengths):
        return None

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
    if settings.faults:
        faults = read_faults(settings.faults, settings.crs or territory.project.crs, territory.crs, notes)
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
    level = HazardLevel(regional, magnitude, input_motions)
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


def _number_or_raster(name: str, settings: HazardSettings, territory: Territory) -> NumberOrMap | None:
    given = getattr(settings, name)
    if not isinstance(given, Path):
        return given
    bounds = shapely.total_bounds([territory.area, *territory.collars.geometry])
    extent = StudyExtent(territory.crs, tuple(bounds))
    raster = read_raster(given, name, _RASTER_RANGES[name], settings.crs or territory.project.crs, extent)
    boreholes_and_outline = np.vstack((territory.evidence.xy, shapely.get_coordinates(territory.area)))
    if np.isnan(raster(boreholes_and_outline)).any():
        territory.notes.warn(
            "{file} does not cover the whole study; beyond it, shaking is no-data.", file=given.name
        )
    return raster


def _scenario(settings: HazardSettings, territory: Territory) -> Scenario | None:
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
