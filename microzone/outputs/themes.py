"""What there is to map. The sheets, QGIS and the report all draw the same themes, and so agree."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd
import shapely

from microzone.arrays import Flags
from microzone.field import Field
from microzone.fields import CATALOGUE, field_named
from microzone.fields.caveats import ESTIMATED_BEDROCK, Caveat, Doubts, translated_caveat
from microzone.fields.words import base_field_of, label_of
from microzone.language import translate
from microzone.outputs.legend import Legend, class_in_words, legend_for
from microzone.project.zones import class_labels
from microzone.results.caveats import area_of_estimated_bedrock, area_where_false
from microzone.results.layers import ZONE_LAYERS, fields_of, layer_named, numbers_of
from microzone.results.rasters import PREVIEW_SIDE
from microzone.results.results import Results

CELLS = "cells"
NO_DATA = "#d4d4d4"
# Bedrock that is estimated from evidence is dotted. Every other doubt, such as a generic profile, is hatched.
DOTS = "dots"
HATCH = "hatch"
# A map that covers less than this fraction of the study area has the rest shown as no data.
FULL_COVER = 0.99
# A few hundred cells across are plenty to choose the legend of a minor raster by.
_SAMPLE_SIDE = 400


@dataclass(frozen=True)
class Mark:
    """A pattern over some of a map's values: `DOTS` or `HATCH`, what it means, and its share of the values.

    A main raster also has the `area` to cover.
    """

    pattern: str
    caveat: Caveat
    share: float
    area: shapely.Geometry | None

    @property
    def text(self) -> str:
        """The caveat in the reader's language."""
        return translated_caveat(self.caveat.text)


@dataclass(frozen=True)
class Hatching:
    """The caveat of a theme, the share of its values that it applies to, and the marks that show it."""

    caveat: Caveat
    share: float
    marks: tuple[Mark, ...]

    @property
    def status(self) -> str:
        """The caveat's status in the reader's language."""
        return translate(self.caveat.status)

    @property
    def text(self) -> str:
        """The whole caveat in the reader's language."""
        return translated_caveat(self.caveat.text)


@dataclass(frozen=True)
class Theme:
    """One field of a layer, or of the rasters if `layer` is `CELLS`."""

    layer: str
    field: Field
    legend: Legend
    hatching: Hatching | None

    @property
    def label(self) -> str:
        """The field's label, with the status of a caveat that holds everywhere."""
        if self.hatching and self.hatching.share == 1:
            return f"{label_of(self.field)} ({self.hatching.status.lower()})"
        return label_of(self.field)

    @property
    def marks(self) -> tuple[Mark, ...]:
        """The patterns that lie over the map's colours."""
        return self.hatching.marks if self.hatching else ()


def marked_values(doubts: Doubts) -> dict[str, Flags]:
    """The values that each pattern covers."""
    return {DOTS: doubts.estimated, HATCH: doubts.other_than_estimated.doubtful}


class Themes:
    """The themes of the results at one hazard level, each made once.

    Those of the ground alone belong to the first level.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        self._hatched_areas: dict[tuple[str, ...], shapely.Geometry] = {}

    @cached_property
    def rasters(self) -> dict[str, Theme]:
        """A theme for each raster, in the catalogue's order."""
        places = {field.name: place for place, field in enumerate(CATALOGUE) if field.layer is None}
        names = self.results.raster_names
        if self.results.level_index:
            names = [name for name in names if self.results.depends_on_level(name)]
        fields = [field_named(name) for name in names]
        fields.sort(key=lambda field: places.get(base_field_of(field).name, len(places)))
        themes: dict[str, Theme] = {}
        for field in fields:
            side = PREVIEW_SIDE if field.main else _SAMPLE_SIDE
            values = self.results.preview(field.name, side).values
            legend = legend_for(field, values)
            # A range is drawn in the classes of its own field, so that the two can be compared.
            base = themes.get(base_field_of(field).name)
            if base and base.legend.breaks:
                legend = base.legend
            doubts = self.results.doubts_in_raster(field.name, values, side)
            themes[field.name] = Theme(CELLS, field, legend, self._hatching(doubts, with_area=field.main))
        return themes

    @cached_property
    def main(self) -> list[Theme]:
        """The main fields that have a value somewhere, at the finest level."""
        if self.results.cells:
            themes = [theme for theme in self.rasters.values() if theme.field.main]
        elif self.results.level_index:
            themes = []
        else:
            layer = self.results.finest
            fields = fields_of(layer, self.results.layers[layer]).values()
            themes = [self._of_attribute(layer, field) for field in fields if field.main]
        level = self.results.level
        if level and not level.intensity:
            # With no regional intensity, it would repeat the map of the intensity.
            themes = [theme for theme in themes if theme.field.name != "intensity_shaking"]
        return [theme for theme in themes if theme.legend.colours]

    def of_layer(self, layer: str) -> Theme | None:
        """What a layer is coloured by, if anything."""
        table = self.results.layers.get(layer, pd.DataFrame())
        names = ("period",) if layer == self.results.finest else layer_named(layer).colour_by
        for name in names:
            if name in table and table[name].notna().any():
                return self._of_attribute(layer, field_named(name, layer))
        return None

    def of_finest(self, name: str) -> Theme:
        """The theme of a field at the finest level."""
        if self.results.cells:
            return self.rasters[name]
        return self._of_attribute(self.results.finest, field_named(name))

    def _of_attribute(self, layer: str, field: Field) -> Theme:
        table = self.results.layers[layer]
        if field.name == "amplification_class":
            labels = class_labels(self.results.settings["zones"]["amplification_limits"])
            field = replace(field, classes=labels, colours="YlOrRd")
        legend = legend_for(field, numbers_of(field, table), whole_numbers=layer in (*ZONE_LAYERS, "parcels"))
        if field.name == "amplification_class":
            legend = replace(
                legend, labels=tuple(class_in_words(labels[place]) for place in legend.categories)
            )
        # Stations stand on the map of the period, and agree with it where they have its colour.
        if layer == "measurements" and "period" in self.rasters and self.rasters["period"].legend.breaks:
            legend = self.rasters["period"].legend
        doubts = self.results.doubts_in_table(field, table)
        return Theme(layer, field, legend, self._hatching(doubts, with_area=False))

    def _hatching(self, doubts: Doubts, with_area: bool) -> Hatching | None:
        caveat = doubts.caveat
        if caveat is None:
            return None
        marks = []
        if doubts.estimated.any():
            estimated = Caveat(ESTIMATED_BEDROCK.status, (ESTIMATED_BEDROCK.reason,), ("reaches_bedrock",))
            share = float(doubts.estimated.sum() / doubts.has_value.sum())
            marks.append(Mark(DOTS, estimated, share, self._dotted_area if with_area else None))
        others = doubts.other_than_estimated
        if others.caveat:
            # The two patterns can overlap, and a value under both is no lower bound.
            hatched = replace(others.caveat, status=caveat.status)
            area = self._hatched_area(hatched.flags) if with_area else None
            marks.append(Mark(HATCH, hatched, others.share, area))
        return Hatching(caveat, doubts.share, tuple(marks))

    @cached_property
    def _dotted_area(self) -> shapely.Geometry:
        return area_of_estimated_bedrock(self.results)

    def _hatched_area(self, flags: tuple[str, ...]) -> shapely.Geometry:
        # Most maps rest on the same flags, and so share their hatching.
        if flags not in self._hatched_areas:
            self._hatched_areas[flags] = area_where_false(self.results, flags)
        return self._hatched_areas[flags]
