"""From the rows of all files to one list of layers for each borehole."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from microzone.errors import Problem, Problems
from microzone.inputs.boreholes.layers import join_layers, problems_at, too_many_layers
from microzone.inputs.boreholes.overlay import overlay
from microzone.inputs.boreholes.refusal import with_refusals
from microzone.inputs.boreholes.roles import BoreholeRows
from microzone.inputs.boreholes.soundings import interval_velocities, slice_readings
from microzone.inputs.boreholes.vs_source import with_declared_source
from microzone.inputs.tables.quantities import COLLAR_VALUES, MEASURES
from microzone.notes import Notes, listing

# A depth that is the difference of two elevations is rounded to this many decimals, to drop binary noise.
_DEPTH_DECIMALS = 6


@dataclass(frozen=True)
class Logs:
    """What the files say of the ground, before anything is estimated.

    Attributes
    ----------
    layers
        From the top down in each `log`, which is the borehole's number. Each has `name`, `file`, `row`,
        `top`, `bottom`, `stratum`, `water_depth` and whatever else was given. `sliced` marks the slices of a
        sounding, `refusal` the last layer above a cone's refusal, and `timed_vs` comes from travel times.
        Here and in the next two, `declared_source` is what the user says of where `vs` came from.
    samples
        The tests at a depth. Each stands in a `layer`, which is a label of `layers` or -1.
    units
        Properties by `unit` or by `soil`.
    dry
        The numbers of the logs that met no water.
    """

    layers: pd.DataFrame
    samples: pd.DataFrame
    units: pd.DataFrame
    dry: pd.Series


def build_logs(rows: BoreholeRows, problems: Problems, notes: Notes, vs_source: str = "measured") -> Logs:
    """Join the rows into logs. Boreholes that have a problem, here or earlier, are left out.

    `vs_source` is where a given Vs came from, unless its row or its collar says.
    """
    first_rows = rows.first_rows()
    names = pd.Index(first_rows["name"])
    layers = _numbered(rows.layers, names)
    readings = _numbered(rows.readings, names)
    samples = _numbered(rows.samples, names)
    collar_values = _numbered(rows.collar_values, names)
    collar_values = collar_values[collar_values["log"] >= 0]
    collar_values = collar_values.reindex(columns=["log", "name", *COLLAR_VALUES, "vs_source", "dry"])
    collars = collar_values.groupby("log")[list(COLLAR_VALUES)].first()
    source_by_log = collar_values.groupby("log")["vs_source"].first().dropna()
    layers = with_declared_source(layers, source_by_log, vs_source)
    samples = with_declared_source(samples, source_by_log, vs_source)
    units = with_declared_source(rows.units, source_by_log, vs_source)

    layers, elevation_problems = _elevations_to_depths(layers, collars["elevation"], notes)
    layers, depth_problems = join_layers(layers)
    soundings, sounding_problems = _sounding_intervals(readings, collars["source_offset"], notes)
    problems.add_new([*elevation_problems, *depth_problems, *too_many_layers(layers), *sounding_problems])

    faulty = {problem.borehole for problem in problems.found}
    layers = _without_boreholes(layers, faulty)
    samples = _without_boreholes(samples, faulty)
    soundings = [_without_boreholes(intervals, faulty) for intervals in soundings]
    layers, samples = overlay(layers, soundings, samples)
    without_layers = _without_boreholes(first_rows[~first_rows.index.isin(layers["log"])], faulty)
    cause = "{name} has no usable reading"
    problems.found += problems_at(without_layers, cause, "Check its values and their units")

    # A logger's mark for no reading may also stand in a table of layers.
    for name in layers.columns.intersection(["cone_resistance", "sleeve_friction"]):
        layers[name] = layers[name].where(layers[name] > 0)
    layers = with_refusals(layers, readings)
    for name in ("unit", "soil"):
        layers[name] = layers[name].fillna("") if name in layers else ""
    is_dry = collar_values["dry"].eq(True)
    water_depths = _water_depths(collar_values[~is_dry], collars["elevation"], notes)
    layers["water_depth"] = layers["log"].map(water_depths)
    units = _unit_properties(units, layers, samples, notes)
    return Logs(layers, samples, units, dry=collar_values["log"][is_dry])


def _numbered(rows: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    """Add `log`, the index of each row's borehole among `names`, or -1."""
    return rows.assign(log=names.get_indexer(rows["name"]))


def _without_boreholes(rows: pd.DataFrame, names: set[str | None]) -> pd.DataFrame:
    return rows[~rows["name"].isin(names)]


def _sounding_intervals(
    readings: pd.DataFrame, source_offsets: pd.Series, notes: Notes
) -> tuple[list[pd.DataFrame], list[Problem]]:
    """Return the intervals between travel times and the slices of other readings, and their problems."""
    if len(readings) == 0:
        return [], []
    soundings = []
    if "travel_time" in readings:
        soundings.append(interval_velocities(readings, source_offsets, notes))
    slices, problems = slice_readings(readings, notes)
    soundings.append(slices.assign(sliced=1.0))
    return soundings, problems


def _elevations_to_depths(
    layers: pd.DataFrame, collar_elevations: pd.Series, notes: Notes
) -> tuple[pd.DataFrame, list[Problem]]:
    """Replace the elevations of layers by depths. Logs whose surface is unknown are reported and left out."""
    elevation_columns = layers.columns.intersection(["top_elevation", "bottom_elevation"])
    if elevation_columns.empty:
        return layers, []
    given = layers.reindex(columns=["top", "bottom", "thickness", "top_elevation", "bottom_elevation"])
    has_elevation = given[elevation_columns].notna().any(axis=1)
    # Where a log gives depths too, its elevations are not needed.
    log_has_depths = given["bottom"].notna().groupby(layers["log"]).transform("any")
    needs_surface = has_elevation & ~log_has_depths

    surface = layers["log"].map(collar_elevations)
    top_elevation = given["top_elevation"].fillna(given["bottom_elevation"] + given["thickness"])
    if (needs_surface & surface.isna() & top_elevation.notna()).any():
        notes.assume("Where a collar has no elevation, the top of its highest layer is the ground surface.")
    surface = surface.fillna(top_elevation.groupby(layers["log"]).transform("max"))
    problems = problems_at(
        layers[needs_surface & surface.isna()].drop_duplicates("log"),
        "{name} has elevations of layers but not of its collar",
        "Give it in an elevation column",
    )

    depths = {}
    for end in ("top", "bottom"):
        below_surface = (surface - given[f"{end}_elevation"]).round(_DEPTH_DECIMALS)
        depths[end] = given[end].fillna(below_surface.where(needs_surface))
    layers = layers.assign(**depths).drop(columns=elevation_columns)
    return _without_boreholes(layers, {problem.borehole for problem in problems}), problems


def _water_depths(collar_values: pd.DataFrame, collar_elevations: pd.Series, notes: Notes) -> pd.Series:
    """Return the shallowest water depth that is given for each log, in m, as a depth or as an elevation."""
    surface = collar_values["log"].map(collar_elevations)
    # Water that stands above the ground counts as being at the surface.
    below_surface = np.maximum(surface - collar_values["water_elevation"], 0).round(_DEPTH_DECIMALS)
    depths = collar_values["water_depth"].fillna(below_surface)
    by_log = collar_values.assign(depth=depths).groupby("log")
    names = by_log["name"].first()

    has_several = by_log["depth"].nunique() > 1
    if has_several.any():
        template = "Of several water depths in {names}, the shallowest is used."
        notes.assume(template, names=listing(names[has_several]))
    has_only_elevation = (by_log["water_elevation"].count() > 0) & (by_log["depth"].count() == 0)
    if has_only_elevation.any():
        template = "The water elevation of {names} is not used: the collar has none."
        notes.warn(template, names=listing(names[has_only_elevation]))
    return by_log["depth"].min()


def _unit_properties(
    units: pd.DataFrame, layers: pd.DataFrame, samples: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    """Return the properties by unit or soil, and warn of units that no layer or sample has."""
    units = units.filter(["unit", "soil", "plate_type", "declared_source", *MEASURES])
    units = units.assign(unit=units.get("unit", ""), soil=units.get("soil", ""))
    # Repeated tests of a unit may name it only on their first row.
    is_nameless = (units["unit"] == "") & (units["soil"] == "")
    units["unit"] = units["unit"].mask(is_nameless).ffill().fillna("")
    if len(units) == 0:
        return units
    used = {"", *layers["unit"], *samples.get("unit", ())}
    unused = sorted(set(units["unit"]) - used)
    if unused:
        notes.warn("Properties are given for units that no layer has: {names}.", names=listing(unused))
    return units
