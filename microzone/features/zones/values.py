"""Each zone's classes, statistics and flags at one hazard level, from its cells."""

import numpy as np
import pandas as pd

from microzone.arrays import Floats
from microzone.features.zones.edition import own_degree_name
from microzone.features.zones.layout import Layout, cell_classes, degree_name, graded_by
from microzone.fields import field_named
from microzone.project.zones import ZoneSettings, class_labels
from microzone.results.frames import as_attribute
from microzone.results.results import Results
from microzone.zoning.class_fields import CLASS_FIELDS

# A flag holds for a zone if it holds in this share of its cells.
_NEARLY_ALL = 0.9
# The means of these explain why a zone's degree is not that of its soil category.
_EXPLAINING = ("intensity_regional", "increment_rigidity", "increment_water")


def zone_classes(layout: Layout, levels: list[Results], settings: ZoneSettings) -> list[pd.DataFrame]:
    """For each level: the zones' degrees and classes, and how far their cells agree with them.

    A zone has the class that it was drawn by or adopted with, or else that of its median cell. If its degree
    is above that cell's at the first level, it is as far above at the others, unless the engineer gives it.
    """
    first = levels[0]
    degree = degree_name(first)
    graded = graded_by(first, settings)
    limits = {"period_class": settings.period_limits, "amplification_class": settings.amplification_limits}
    labels = {}
    in_classes = np.ones(len(layout.cells), bool)
    for name in dict.fromkeys([graded, "period_class"]):
        if name != degree:
            of_cells = cell_classes(name, layout.cells, first, settings)
            places = _own_or(layout, name, _median(layout, of_cells))
            labels[name] = pd.Series(places).map(dict(enumerate(class_labels(limits[name])))).fillna("")
            in_classes &= of_cells == places[layout.zone_of_cell]

    tables = []
    raised_by = np.zeros(len(layout.zones))
    for results in levels:
        of_cells = cell_classes(degree, layout.cells, results, settings)
        computed = _median(layout, of_cells)
        if results is first:
            degrees = _own_or(layout, degree, computed)
            raised_by = np.fmax(degrees - computed, 0)
        else:
            assert results.level
            degrees = _own_or(layout, own_degree_name(results.level.name), computed + raised_by)
        of_zone = degrees[layout.zone_of_cell]
        agrees = in_classes & (np.abs(of_cells - of_zone) <= 0.5) if graded == degree else in_classes
        table = {degree: _whole_if_possible(degrees), **labels}
        if "reason" in layout.zones:
            table["degree_computed"] = _whole_if_possible(computed)
        table["agreement"] = layout.by_zone(agrees, "mean")
        table["share_above"] = layout.by_zone(of_cells > of_zone + 0.5, "mean")
        tables.append(pd.DataFrame(table))
    return tables


def zone_statistics(layout: Layout, levels: list[Results]) -> list[pd.DataFrame]:
    """For each level: the mean and range of each main number, the commonest site classes, and the flags."""
    by_raster: dict[str, dict] = {}
    tables = []
    for results in levels:
        numbers = [name for name in results.raster_names if _is_summarised(name)]
        table = {}
        for name in (*numbers, *sorted(results.doubt_flags)):
            # A raster of the ground alone serves every level, and is read once.
            stored_name = results.stored_name(name)
            if stored_name not in by_raster:
                by_raster[stored_name] = _summary(layout, name, layout.read(results, name))
            table.update(by_raster[stored_name])
        tables.append(pd.DataFrame(table))
    return tables


def _is_summarised(name: str) -> bool:
    field = field_named(name)
    is_code_class = field in CLASS_FIELDS.values()
    return (field.main and field.kind == "number") or is_code_class or name in _EXPLAINING


def _summary(layout: Layout, name: str, values: Floats) -> dict:
    field = field_named(name)
    if field.kind == "flag":
        return {name: layout.by_zone(values == 1, "mean") >= _NEARLY_ALL}
    if field.kind == "class":
        return {name: as_attribute(field, _commonest(layout, values, len(field.classes)))}
    statistics = ("mean", "min", "max") if field.main else ("mean",)
    return {f"{name}_{statistic}": layout.by_zone(values, statistic) for statistic in statistics}


def _commonest(layout: Layout, places: Floats, class_count: int) -> Floats:
    known = np.isfinite(places)
    pairs = layout.zone_of_cell[known] * class_count + places[known].astype(int)
    counts = np.bincount(pairs, minlength=len(layout.zones) * class_count).reshape(-1, class_count)
    return np.where(counts.any(axis=1), counts.argmax(axis=1), np.nan)


def _median(layout: Layout, classes: Floats) -> Floats:
    """The class of each zone's median cell, or the higher of two."""
    return np.ceil(layout.by_zone(classes, "median"))


def _own_or(layout: Layout, name: str, computed: Floats) -> Floats:
    """The zones' own values of an attribute, with the computed ones where they have none."""
    if name not in layout.zones:
        return computed
    own = layout.zones[name].to_numpy(float)
    return np.where(np.isnan(own), computed, own)


def _whole_if_possible(degrees: Floats) -> np.ndarray:
    is_whole = (degrees % 1 == 0).all()
    return degrees.astype(np.int64) if is_whole else degrees
