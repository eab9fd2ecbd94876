"""The layers `zones`, `zone_levels` and `computed_zones`, and the tables of their spectra."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from microzone.features.zones.edition import Edition
from microzone.features.zones.layout import (
    Layout,
    adopted_layout,
    borehole_counts,
    computed_layout,
    degree_name,
    zone_names,
)
from microzone.features.zones.remarks import note_zones, zone_remarks
from microzone.features.zones.spectra import design_spectra, sample_spectra
from microzone.features.zones.values import zone_classes, zone_statistics
from microzone.grid import M2_PER_KM2
from microzone.language import in_language
from microzone.notes import Notes, listing
from microzone.products.analysis import Analysis
from microzone.project.codes import Code
from microzone.results.results import Results
from microzone.territory.territory import Territory
from microzone.zoning.lasting_names import last_number_of


def with_zones(
    results: Results, territory: Territory, analysis: Analysis, codes: Mapping[str, Code], edition: Edition
) -> Results:
    """The results with the zones of their rasters, if they have any."""
    layout = computed_layout(territory, results) if results.cells else None
    if layout is None:
        return results
    layers = {}
    if edition.adopted is not None:
        (layers["computed_zones"],) = _tables(layout, [results], territory)
        layout = _highest_first(
            adopted_layout(edition.adopted, layout, territory, results), results, territory
        )
    names = zone_names(layout.zones, edition, territory)
    by_level = _tables(layout, results.at_each_level, territory)
    for zones in by_level:
        zones.insert(1, "zone_id", names)

    if analysis.levels:
        by_level, spectra = _with_design_values(by_level, layout, results, territory, analysis, codes)
        layers |= {
            "design_spectra": spectra,
            "zone_spectra": _first_computed_spectra(spectra, by_level[0], results),
        }
        of_shaking = dict.fromkeys(("design_pga", "plateau", "zone_pga"), results.flags_of("pga"))
        results = replace(results, flags={**results.flags, **of_shaking})
    of_degree = dict.fromkeys(("zone_intensity", "zone_increment"), results.flags_of(degree_name(results)))
    of_class = {"amplification_class": results.flags_of("amplification")}
    results = replace(results, flags={**results.flags, **of_degree, **of_class})
    by_level = _with_remarks(by_level, territory, analysis)
    layers["zones"] = by_level[0]
    if analysis.levels:
        layers["zone_levels"] = _all_levels(by_level, analysis)
    last_number = max(edition.last_number, last_number_of(names))
    return results.with_layers(layers, edition={"last_zone_number": last_number})


def _tables(layout: Layout, levels: list[Results], territory: Territory) -> list[gpd.GeoDataFrame]:
    """The zones at each level, with all that their cells give."""
    zones = layout.zones
    of_every_level = pd.DataFrame(
        {"area": zones.area / M2_PER_KM2, "borehole_count": borehole_counts(zones, territory)}
    )
    if "reason" in zones:
        of_every_level["reason"] = zones["reason"]
    numbers = pd.DataFrame({"zone": np.arange(len(zones)) + 1})
    classes = zone_classes(layout, levels, territory.project.zones)
    tables = []
    for of_classes, statistics in zip(classes, zone_statistics(layout, levels), strict=True):
        table = pd.concat([numbers, of_classes, of_every_level, statistics], axis="columns")
        tables.append(gpd.GeoDataFrame(table, geometry=zones.geometry))
    if "adopted_pga" in zones:
        tables[0]["adopted_pga"] = zones["adopted_pga"]
    return tables


def _highest_first(layout: Layout, results: Results, territory: Territory) -> Layout:
    """Adopted zones in the order of computed ones: from the highest degree down, and then by area."""
    (classes,) = zone_classes(layout, [results], territory.project.zones)
    order = np.lexsort((-layout.zones.area, -classes[degree_name(results)]))
    zones = layout.zones.iloc[order].reset_index(drop=True)
    return Layout(zones, layout.cells, np.argsort(order)[layout.zone_of_cell])


def _with_design_values(
    by_level: list[gpd.GeoDataFrame],
    layout: Layout,
    results: Results,
    territory: Territory,
    analysis: Analysis,
    codes: Mapping[str, Code],
) -> tuple[list[gpd.GeoDataFrame], pd.DataFrame]:
    """The zones of each level with their design values, and the table `design_spectra`."""
    settings = territory.project.zones.spectra
    tables = []
    spectra = []
    for zones, sample in zip(by_level, sample_spectra(layout, territory, analysis, results), strict=True):
        values, of_level = design_spectra(sample, zones, codes, settings)
        tables.append(zones.join(values))
        spectra.append(of_level)
    territory.notes.assume(
        "A zone's design spectrum smooths the {percentile:g}th percentile of its cells' spectra, or the "
        "spectrum of rock where that is higher, by the Italian rule (ICMS 2008). Where a regional intensity "
        "is given, or a higher degree adopted, it is scaled up to at least the acceleration of the degree.",
        percentile=settings.percentile,
    )
    territory.notes.unconfirmed(
        "The rule that smooths design spectra was not checked against the printed ICMS 2008. Its constants "
        "can be set under [zones.spectra]."
    )
    _note_unread_accelerations(layout.zones, tables[0], territory.notes)
    return tables, pd.concat(spectra, ignore_index=True)


def _note_unread_accelerations(adopted: pd.DataFrame, zones: pd.DataFrame, notes: Notes) -> None:
    """A copy of the computed layer has `design_pga`, and nothing tells an edited one from a stale one."""
    if "design_pga" not in adopted:
        return
    differs = (adopted["design_pga"] / zones["design_pga"] - 1).abs() > 0.05
    if differs.any():
        notes.warn(
            "design_pga is computed anew, and differs from that in the adopted file at {names}. To adopt an "
            "acceleration of your own, give it as adopted_pga.",
            names=listing(zones["zone_id"][differs]),
        )


def _first_computed_spectra(spectra: pd.DataFrame, zones: pd.DataFrame, results: Results) -> pd.DataFrame:
    """The table `zone_spectra`."""
    if spectra.empty:
        return spectra
    rows = spectra[(spectra["level"] == results.level_names[0]) & (spectra["period"] > 0)]
    rows = rows.merge(zones[["zone", "zone_id"]], on="zone_id")
    return rows[["zone", "period", "mean", "minimum", "maximum", "rock", "zone_id"]]


def _with_remarks(
    by_level: list[gpd.GeoDataFrame], territory: Territory, analysis: Analysis
) -> list[gpd.GeoDataFrame]:
    tables = []
    notes_by_level = {}
    for zones, level in zip(by_level, analysis.levels or [None], strict=True):
        with in_language(territory.project.language):
            remarks = pd.Series(zone_remarks(zones, level, territory.project), dtype=object)
        tables.append(zones.assign(remark=remarks))
        notes_by_level[level.name if level else ""] = notes = Notes()
        note_zones(zones, notes)
    territory.notes.add_of_levels(notes_by_level)
    return tables


def _all_levels(by_level: list[gpd.GeoDataFrame], analysis: Analysis) -> pd.DataFrame:
    """The layer `zone_levels`."""
    tables = []
    for number, (zones, level) in enumerate(zip(by_level, analysis.levels, strict=True), start=1):
        names = {"level": level.name, "level_number": number, "return_period": level.return_period or np.nan}
        table = zones.assign(**names)
        first = ["zone_id", *names]
        tables.append(table[[*first, *table.columns.drop(first)]])
    return pd.concat(tables, ignore_index=True)
