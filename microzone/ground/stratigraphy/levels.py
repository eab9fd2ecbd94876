"""The properties of each log on common levels, and the layers that are interpolated from them."""

from typing import Any

import numpy as np

from microzone.arrays import Flags, Floats, Integers, offsets_of
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.geostatistics.covariance import Covariance
from microzone.ground.geostatistics.kriging import KrigingSolution, krige
from microzone.ground.geostatistics.neighbours import DataPoints
from microzone.ground.geostatistics.surface import KrigedSurface, MappedPoints, SurfaceContext
from microzone.ground.stratigraphy.slices import DepthLayering
from microzone.ground.stratigraphy.strata import BedLayering
from microzone.parallel import kernel

# Slowness is the first of the properties.
_SLOWNESS = 0


class LevelProperties:
    """The properties of every log on every level, ready to be kriged.

    Slowness, 1 / Vs, is averaged rather than Vs, so that each level keeps its travel time. Each mapped unit
    may multiply the slowness of a level by a factor of its own.

    `soil` holds no filled layers but those under a refusal, and `covariance` is that of its properties.
    """

    def __init__(
        self,
        context: SurfaceContext,
        boreholes: MappedPoints,
        soil: Columns,
        layering: DepthLayering | BedLayering,
        covariance: Covariance,
    ) -> None:
        optional = {name: values for name, values in soil.properties.items() if not np.isnan(values).all()}
        by_layer = {"slowness": 1 / soil.vs, "density": soil.density, "damping": soil.damping, **optional}
        self._property_names = tuple(by_layer)
        level_count = layering.boundaries.shape[1] - 1

        # The values are by log, level and property. A level takes its names from its main layer: the one that
        # fills most of it, or −1 if the log does not show the level.
        self._values = np.full((len(soil), level_count, len(by_layer)), np.nan)
        self._main_layer = np.full((len(soil), level_count), -1)
        layer_values = np.column_stack(list(by_layer.values()))
        _fill_levels(
            soil.offsets,
            soil.top,
            soil.thickness,
            layer_values,
            layering.boundaries,
            self._values,
            self._main_layer,
        )

        self._unit_effects = np.zeros((context.unit_map.unit_count, level_count))
        if len(soil.thickness):
            self._fill_missing_levels(boreholes.points, layering, covariance)
            log_slowness = np.log(self._values[:, :, _SLOWNESS])
            surface = KrigedSurface("levels", context, boreholes, log_slowness, covariance=covariance)
            self._unit_effects = surface.unit_effects
            self._values[:, :, _SLOWNESS] /= np.exp(self._unit_effects[boreholes.units])

        self._soil_codes = self._codes_on_levels(soil.soil)
        self._unit_codes = self._codes_on_levels(soil.unit)
        if layering.level_units is not None:
            self._unit_codes[:] = layering.level_units

    def layers_at(self, kriging: KrigingSolution, units: Integers, thickness: Floats) -> dict[str, Any]:
        """Return the layers at some positions, as arguments for `Columns`.

        `units` gives the mapped unit of each position, and `thickness` has the shape (positions, levels).
        Each level with any thickness becomes a layer.
        """
        position, level = np.nonzero(thickness > SAME_DEPTH)
        means = kriging.mean_by_level(self._values, position, level)
        properties = dict(zip(self._property_names, means.T, strict=True))
        slowness = properties.pop("slowness")
        density = properties.pop("density")
        damping = properties.pop("damping")
        vs_factor = np.exp(-self._unit_effects)
        return {
            "offsets": offsets_of(np.bincount(position, minlength=len(thickness))),
            "thickness": thickness[position, level],
            "vs": vs_factor[units[position], level] / slowness,
            "density": density,
            "damping": damping,
            "soil": kriging.vote(self._soil_codes, position, level),
            "unit": kriging.vote(self._unit_codes, position, level),
            "properties": properties,
        }

    def _codes_on_levels(self, layer_codes: Integers) -> Integers:
        """Return the code of the main layer by log and level, or −1 where there is none."""
        return np.append(layer_codes, -1).astype(np.int64)[self._main_layer]

    def _fill_missing_levels(
        self,
        points: DataPoints,
        layering: DepthLayering | BedLayering,
        covariance: Covariance,
    ) -> None:
        """Give each log the levels that it lacks: from the logs that show them, or else its level above."""
        boundaries = layering.boundaries
        middle = (boundaries[:, :-1] + boundaries[:, 1:]) / 2 + SAME_DEPTH
        is_logged = self._main_layer >= 0
        slowness = self._values[:, :, _SLOWNESS]
        for level in range(is_logged.shape[1]):
            logged = is_logged[:, level]
            if not logged.any():
                self._values[:, level] = self._values[:, level - 1]
                self._main_layer[:, level] = self._main_layer[:, level - 1]
                continue

            if not logged.all():
                sources = DataPoints(points.xy[logged])
                neighbourhoods = sources.around(points.xy[~logged])
                kriging = krige(sources, neighbourhoods, covariance).without_negative_weights()
                self._borrow_level(level, logged, kriging)
                if layering.continues_above[level]:
                    # A log that was slower than its neighbours on the level above stays so. The logarithm of
                    # the ratio falls as the square root of depth grows.
                    above = slowness[~logged, level - 1]
                    ratio_above = above / kriging.mean(slowness[logged, level - 1])
                    persistence = np.sqrt(middle[~logged, level - 1] / middle[~logged, level])
                    borrowed = slowness[~logged, level] * ratio_above**persistence
                    # It does not become faster than any soil that was logged on the level, or than its own.
                    least = np.minimum(slowness[logged, level].min(), above)
                    slowness[~logged, level] = np.maximum(borrowed, least)
        self._values[~is_logged, self._property_names.index("filled")] = 1

    def _borrow_level(self, level: int, logged: Flags, kriging: KrigingSolution) -> None:
        """Fill one level in the logs that lack it. `kriging` is from the `logged` ones to the others."""
        self._values[~logged, level] = kriging.mean(self._values[logged, level])
        main_layers = self._main_layer[logged, level]
        self._main_layer[~logged, level] = main_layers[kriging.heaviest_neighbour()]


@kernel
def _fill_levels(
    offsets: Integers,
    top: Floats,
    thickness: Floats,
    layer_values: Floats,
    boundaries: Floats,
    values: Floats,
    main_layer: Integers,
) -> None:
    """Fill `values` with each property's mean by thickness, and `main_layer`, on the levels of each log.

    A property that no layer on a level gives comes out as 0 / 0, which is NaN.
    """
    for log in range(len(offsets) - 1):
        for level in range(boundaries.shape[1] - 1):
            for quantity in range(values.shape[2]):
                weighted_sum = 0.0
                total_overlap = 0.0
                greatest_overlap = SAME_DEPTH
                for layer in range(offsets[log], offsets[log + 1]):
                    overlap_top = max(top[layer], boundaries[log, level])
                    overlap_base = min(top[layer] + thickness[layer], boundaries[log, level + 1])
                    overlap = overlap_base - overlap_top
                    if overlap > greatest_overlap:
                        greatest_overlap = overlap
                        main_layer[log, level] = layer
                    if overlap > SAME_DEPTH and not np.isnan(layer_values[layer, quantity]):
                        weighted_sum += overlap * layer_values[layer, quantity]
                        total_overlap += overlap
                values[log, level, quantity] = weighted_sum / total_overlap
