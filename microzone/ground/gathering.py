"""Putting the boreholes, the geological map and the given bedrock together, and saying what is missing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.ground.bedrock import GivenBedrock, extend_to_bedrock
from microzone.ground.conflicts import note_conflicts_with_logs, without_contradicted_points
from microzone.ground.depth.model import LEAST_GAP
from microzone.ground.depth.placement import placed_by_neighbours
from microzone.ground.depth.points import depth_points
from microzone.ground.depth.surface import DepthSurface
from microzone.ground.evidence import Evidence
from microzone.ground.geostatistics.surface import SurfaceContext
from microzone.ground.stand_ins import choose_stand_ins, continuing_columns, with_bare_rock
from microzone.ground.terrain import Height
from microzone.ground.units import UnitMap
from microzone.logs.arrays import column_arrays
from microzone.notes import Notes


def gather_evidence(
    layers: pd.DataFrame,
    xy: Floats,
    unit_map: UnitMap,
    typical: pd.DataFrame | None,
    rock_units: Sequence[str],
    bedrock: GivenBedrock,
    notes: Notes,
    elevation: Height | None = None,
) -> Evidence:
    """Turn layer tables into columns, take them down to the given bedrock, and note what was assumed.

    `layers` holds the completed logs of the boreholes at `xy`, and `typical` the typical columns of units.
    `rock_units` names the mapped units that are bare rock.
    """
    if typical is not None:
        numbered_on = typical.assign(log=typical["log"] + len(xy))
        layers = pd.concat([layers, numbered_on], ignore_index=True)
    names = layers.drop_duplicates("log")["name"].to_numpy()
    arrays, assumed_rock = column_arrays(layers, bedrock.settings, notes)
    logs = Columns(**arrays)
    bedrock = without_contradicted_points(bedrock, logs, xy, names, notes)

    exponent = bedrock.settings.velocity_exponent
    no_positions = np.full((len(logs) - len(xy), 2), np.nan)
    given_depth = bedrock.under(logs, np.vstack((xy, no_positions)))
    extended = extend_to_bedrock(logs, given_depth, exponent)
    stand_ins = choose_stand_ins(extended, names, xy, unit_map, rock_units, notes)
    typical_columns = continuing_columns(extended, names, xy, unit_map, stand_ins, notes)
    evidence = Evidence(logs, xy, unit_map, stand_ins, bedrock, elevation, typical_columns=typical_columns)
    if len(bedrock.xy):
        given_depth[: len(xy)] = _depth_from_points(evidence)
        extended = extend_to_bedrock(logs, given_depth, exponent)

    _note_extension(logs, extended, notes)
    note_conflicts_with_logs(logs, extended, given_depth, names, bedrock, notes)
    _note_short_logs(extended, notes)
    if rock_units or not logs.reaches_bedrock.all():
        notes.assume(
            "Bedrock that no log shows has Vs {vs:.0f} m/s, density {density:.0f} kg/m³ and damping "
            "{damping:.3f}. Set these under [bedrock].",
            **assumed_rock,
        )
    return replace(evidence, logs=with_bare_rock(extended, assumed_rock))


def _depth_from_points(evidence: Evidence) -> Floats:
    """Return the depth of bedrock under each borehole, kriged from the points and the logs that reach it.

    A log may go a little below that depth in soil without contradicting it, if the points around agree.
    """
    boreholes = evidence.boreholes
    outcrop = evidence.unit_rules().is_outcrop
    points = depth_points(boreholes, evidence.xy, evidence.bedrock, evidence.unit_map, outcrop)
    proven = points.take(points.proven & points.on_soil)
    if len(proven.xy) == 0:
        return np.full(len(boreholes), np.nan)
    context = SurfaceContext(evidence.unit_map)
    surface = DepthSurface(context, proven, evidence.unit_map.outline_of(outcrop), evidence.elevation)
    depth, _, _ = surface.at(evidence.xy, points.units[: len(boreholes)])
    is_placed = (depth >= boreholes.log_depth) | placed_by_neighbours(surface, points)[: len(boreholes)]
    return np.where(is_placed, np.maximum(depth, boreholes.log_depth + LEAST_GAP), depth)


def _note_extension(logs: Columns, extended: Columns, notes: Notes) -> None:
    """Note the logs that were taken down to the given bedrock, or taken to end on it."""
    gap = extended.bedrock_depth - logs.bedrock_depth
    filled = gap > 0
    if filled.any():
        notes.assume(
            "{count} logs stop above the given bedrock. The gap, up to {gap:.0f} m thick, is filled in.",
            count=int(filled.sum()),
            gap=float(gap.max()),
        )
    ending = extended.reaches_bedrock & ~logs.reaches_bedrock & ~filled
    if ending.any():
        notes.assume("{count} logs are taken to end on bedrock, as [bedrock] says.", count=int(ending.sum()))


def _note_short_logs(logs: Columns, notes: Notes) -> None:
    """Warn of the logs under which bedrock is still not placed."""
    short = ~logs.reaches_bedrock
    if short.any():
        notes.warn(
            "{count} of {total} logs stop above bedrock. Below them the ground is an estimate, and "
            "period_least is the lower bound of the period. A depth in [bedrock] or a measured period helps.",
            count=int(short.sum()),
            total=len(logs),
        )
