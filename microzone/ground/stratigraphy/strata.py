"""Layering by strata: the thickness of each bed at any position."""

import numpy as np
from scipy.spatial import KDTree

from microzone.arrays import Flags, Floats, Integers, ranks_within
from microzone.ground.geostatistics.neighbours import DataPoints, Neighbourhoods
from microzone.ground.geostatistics.surface import KrigedSurface, MappedPoints, SurfaceContext
from microzone.ground.geostatistics.thickness import GREATEST_MULTIPLE, TaperedThickness
from microzone.ground.stratigraphy.completion import complete_beds, cut_beds, fit_beds
from microzone.ground.stratigraphy.map_rules import read_map_rules
from microzone.ground.stratigraphy.sequence import BedSequence

# A bed thinner than this, in m, has pinched out.
_THINNEST = 0.02
# A bed is at least this thick, in m, wherever the map shows it.
_THINNEST_MAPPED = 0.25
# Where a bed is absent, its signed thickness falls by this fraction of the nearest logged thickness for each
# spacing of the boreholes, up to this many spacings away.
_ABSENCE_PER_SPACING = 0.25
_FARTHEST_ABSENCE = 2
# A bed that the logs give in several layers is cut into this many levels for each, up to a limit. The number
# of layers is taken at this percentile of the logs.
_LEVELS_PER_LAYER = 2
_MOST_LEVELS_PER_BED = 8
_LAYER_COUNT_PERCENTILE = 90
# Level k of n ends at (k / n) to this power of its bed's thickness. So the levels are thinner at the top,
# where Vs changes fastest and matters most.
_LEVEL_GRADING = 1.5


class BedLayering:
    """Levels that follow the beds. Each bed is cut into as many levels as its logs need.

    A bed that the geological map excludes from some units is *confined*, and wedges out at their border. The
    others are *unconfined*, and pinch out between the logs that have them and the logs that do not. The
    beds of each log are completed down to its `soil_depth`, in m.

    Attributes
    ----------
    names
        The name of each bed, from the top down.
    boundaries
        The depths in m that bound the levels in each log, shape (logs, levels + 1).
    continues_above
        Whether each level lies in the same bed as the level above it.
    level_units
        The stratigraphic unit of each level.
    """

    def __init__(
        self,
        context: SurfaceContext,
        boreholes: MappedPoints,
        sequence: BedSequence,
        ends_on_bedrock: Flags,
        soil_depth: Floats,
    ) -> None:
        beds = complete_beds(context, boreholes, sequence, ends_on_bedrock, soil_depth)
        self.names = sequence.names
        self._rules = read_map_rules(context.unit_map, self.names, boreholes.units, beds.present, beds.passed)

        is_confined = self._rules.excluded.any(axis=0)
        self._confined: dict[int, TaperedThickness] = {}
        for bed in np.flatnonzero(is_confined).tolist():
            excluded = self._rules.excluded[:, bed]
            allowed = ~excluded[boreholes.units]
            self._confined[bed] = TaperedThickness(
                f"{sequence.key(bed)} confined",
                context,
                boreholes.only(allowed),
                beds.thickness[allowed, bed],
                context.unit_map.outline_of(excluded),
            )

        self._unconfined = np.flatnonzero(~is_confined)
        if len(self._unconfined):
            signed = np.column_stack(
                [signed_thickness(boreholes.points, beds.thickness[:, bed]) for bed in self._unconfined]
            )
            self._signed_thickness = KrigedSurface("beds", context, boreholes, signed)
            self._greatest_thickness = GREATEST_MULTIPLE * signed.max(axis=0)

        level_counts = _level_counts(sequence.layer_counts)
        self._bed_of_level = np.repeat(np.arange(len(self.names)), level_counts)
        self._fraction_of_bed = _level_fractions(level_counts)
        level_bases = np.cumsum(self._cut_into_levels(beds.thickness), axis=1)
        self.boundaries = np.column_stack((np.zeros(len(level_bases)), level_bases))
        self.continues_above = ranks_within(level_counts) > 0
        self.level_units: Integers | None = sequence.units[self._bed_of_level]

    def thickness_at(
        self, xy: Floats, neighbourhoods: Neighbourhoods, units: Integers, depth: Floats
    ) -> Floats:
        """Return the thickness in m of each level down to `depth`, shape (positions, levels).

        `neighbourhoods` holds the boreholes around each position, and `units` its mapped unit.
        """
        beds = self._bed_thickness_at(xy, neighbourhoods, units)
        # Beds that go deeper than bedrock are cut only once they are levels, so that no level is squeezed.
        beds = fit_beds(beds, np.maximum(depth, beds.sum(axis=1)))
        return cut_beds(self._cut_into_levels(beds), depth)

    def _bed_thickness_at(self, xy: Floats, neighbourhoods: Neighbourhoods, units: Integers) -> Floats:
        """Return the kriged thickness of each bed, whatever the depth of bedrock, shape (positions, beds)."""
        beds = np.zeros((len(xy), len(self.names)))
        if len(self._unconfined):
            signed, _ = self._signed_thickness.at(neighbourhoods, units)
            beds[:, self._unconfined] = np.minimum(signed, self._greatest_thickness)
        for bed, tapered in self._confined.items():
            allowed = ~self._rules.excluded[units, bed]
            median, _, _ = tapered.at(xy[allowed], units[allowed])
            beds[allowed, bed] = median

        beds[beds < _THINNEST] = 0
        required = self._rules.required[units]
        beds[required] = np.maximum(beds[required], _THINNEST_MAPPED)
        # Where every bed has pinched out, the last one fills whatever soil there is.
        beds[~beds.any(axis=1), -1] = _THINNEST
        return beds

    def _cut_into_levels(self, bed_thickness: Floats) -> Floats:
        return bed_thickness[:, self._bed_of_level] * self._fraction_of_bed


def signed_thickness(points: DataPoints, thickness: Floats) -> Floats:
    """Return a bed's thickness in each log, made negative where the bed is absent.

    Kriged from zeros, a bed would trail on to every log that lacks it. With negative values it ends between.
    """
    present = thickness > _THINNEST
    if not present.any():
        return thickness
    distance, nearest = KDTree(points.xy[present]).query(points.xy)
    spacings_away = np.minimum(distance / points.spacing, _FARTHEST_ABSENCE)
    absence = thickness[present][nearest] * spacings_away * _ABSENCE_PER_SPACING
    return np.where(present, thickness, -absence)


def _level_counts(layer_counts: Integers) -> Integers:
    """Return the number of levels in each bed, from the number of its layers in each log."""
    level_counts = []
    for in_each_log in layer_counts.T:
        layers = np.percentile(in_each_log[in_each_log > 0], _LAYER_COUNT_PERCENTILE, method="higher")
        level_counts.append(1 if layers == 1 else min(_LEVELS_PER_LAYER * layers, _MOST_LEVELS_PER_BED))
    return np.array(level_counts)


def _level_fractions(level_counts: Integers) -> Floats:
    """Return the thickness of each level as a fraction of that of its bed."""
    rank = ranks_within(level_counts)
    count = np.repeat(level_counts, level_counts)
    return ((rank + 1) / count) ** _LEVEL_GRADING - (rank / count) ** _LEVEL_GRADING
