"""The sites' checks, on the ground and the shaking that the microzonation gives each."""

from collections.abc import Iterator
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from microzone.arrays import Flags, Integers
from microzone.checks import check_table, overall
from microzone.columns import Columns, concatenate
from microzone.features.footings import Sites
from microzone.features.site_ground import SiteGround
from microzone.features.site_shaking import design_shaking, note_clashes
from microzone.features.studies import hazard_lists, hazards_of_sites
from microzone.field import with_flags
from microzone.foundations.case import BELOW_LOG, NO_GROUND, OVERTURNS
from microzone.foundations.neighbours import near_pairs
from microzone.foundations.required_studies import MappedHazards
from microzone.foundations.suite import CheckedSites, check_sites
from microzone.notes import Notes, listing
from microzone.parallel import threaded_map
from microzone.products.analysis import Analysis
from microzone.products.product import Values
from microzone.territory.territory import Territory

# The flags that the outcome of a check or of a site rests on.
OUTCOME_FLAGS = {"verdict": ("shaking_valid",), "utilisation": ("shaking_valid",)}

_SITES_AT_ONCE = 2000
# The layer `sites` has these fields of the ground, and those of the shaking if the study has an earthquake.
_GROUND_FIELDS = ("period", "period_2", "period_3", "vs30", "reaches_bedrock", "water_depth")
_LIQUEFACTION_FIELDS = {"liquefaction_index", "liquefaction_settlement", "liquefaction_complete"}


def site_tables(territory: Territory, analysis: Analysis, sites: Sites) -> dict[str, pd.DataFrame]:
    """The layer `sites` and the table `checks`."""

    ground = SiteGround.of(territory)

    def tables_of(batch: Integers) -> tuple[pd.DataFrame, pd.DataFrame]:
        checked, ground_fields = check_batch(territory, analysis, sites, batch, ground)
        checks = check_table(batch, checked.checks, with_flags=True)
        return checks, pd.DataFrame(checked.fields | ground_fields, batch)

    check_tables, field_tables = zip(*threaded_map(tables_of, list(_batches(sites))), strict=True)
    checks = pd.concat(check_tables).sort_values("site", kind="stable", ignore_index=True)
    layer = gpd.GeoDataFrame(sites.layer.join([overall(checks), pd.concat(field_tables)]))
    if analysis.level:
        is_valid = checks["shaking_valid"] | checks["advisory"]
        layer["shaking_valid"] = is_valid.groupby(checks["site"]).all()
        note_clashes(layer, territory.notes)
    else:
        checks = checks.drop(columns="shaking_valid")
    # So far each site has been known by its index.
    checks["site"] = sites.layer["site"].to_numpy(object)[checks["site"]]
    _note_results(layer, checks, territory.notes)
    return {"sites": layer, "checks": checks}


def neighbour_groups(sites: Sites) -> Integers:
    """A number for each site, which footings share if they can affect each other or carry one building."""
    building = sites.values["building"]
    named = np.flatnonzero(~np.isnan(building))
    _, first, own_building = np.unique(building[named], return_index=True, return_inverse=True)
    with_first_of_building = np.column_stack((named, named[first][own_building]))
    pairs = np.vstack((near_pairs(sites.footing_xy), with_first_of_building))
    count = len(sites.log)
    links = coo_array((np.ones(len(pairs)), pairs.T), (count, count))
    _, groups = connected_components(links, directed=False)
    return groups


def check_batch(
    territory: Territory, analysis: Analysis, sites: Sites, batch: Integers, ground: SiteGround | None = None
) -> tuple[CheckedSites, Values]:
    """The checks of some sites, which must be whole groups of neighbours, and the fields that they used.

    `ground` is the territory's, if it is already at hand.
    """
    ground = ground or SiteGround.of(territory)
    log = sites.log[batch]
    xy = sites.xy[batch]
    columns, has_ground = site_columns(territory, sites, batch)
    fields = analysis.evaluate(columns, xy, with_flags(_GROUND_FIELDS, analysis.flags_of))
    for_checks_alone: Values = {}
    earthquake = None
    settings = territory.project.foundations
    if analysis.level:
        shaking, for_checks_alone, earthquake = design_shaking(territory, analysis, columns, xy, has_ground)
        fields |= shaking
        # SP 22 6.12 goes by intensity, so it is the default only where the user gives one.
        if settings.seismic_method is None and not analysis.level.regional.has_intensity:
            settings = settings.model_copy(update={"seismic_method": "eurocode-8"})
    fields = {name: _blank_without_ground(values, has_ground) for name, values in fields.items()}
    studies, mapped = hazards_of_sites(sites.layer.geometry.to_numpy()[batch], xy, territory, analysis)
    on_map = log < 0
    beyond_soundings = on_map & (mapped.get("liquefaction_complete", np.ones(len(xy))) != 1)
    checked = check_sites(
        sites.footings(batch),
        ground.under_footings(columns, log, xy),
        sites.footing_xy[batch],
        settings,
        fields | for_checks_alone,
        earthquake,
        ground.nearby_logs(xy, has_ground & on_map, columns.water_depth),
        MappedHazards(studies, ~on_map, beyond_soundings),
    )
    checked.fields["required_studies"] = hazard_lists(studies, len(xy))
    # A site with no log of its own shows the map's liquefaction, and not that of its blended soil.
    for name in _LIQUEFACTION_FIELDS & mapped.keys():
        own = checked.fields[name]
        checked.fields[name] = np.where(on_map, mapped[name] == 1 if own.dtype == bool else mapped[name], own)
    return checked, fields


def site_columns(territory: Territory, sites: Sites, batch: Integers) -> tuple[Columns, Flags]:
    """A column for each site, and which sites have ground.

    It is the log that the site names, or else the map's. Where the map has no ground, it is a column with
    nothing logged, on which no check can be made.
    """
    log = sites.log[batch]
    has_ground = log >= 0
    parts = []
    on_map = np.flatnonzero(log < 0)
    if len(on_map):
        mapped, is_mapped = territory.ground.columns_at(sites.xy[batch[on_map]])
        parts.append(mapped)
        on_map = on_map[is_mapped]
        has_ground[on_map] = True
    # A site with no ground borrows the first log, which is then emptied.
    on_logs = np.setdiff1d(np.arange(len(log)), on_map)
    parts.append(territory.ground.model.logs.take(np.maximum(log[on_logs], 0)))
    columns = concatenate(parts).take(np.argsort(np.r_[on_map, on_logs]))
    columns = replace(
        columns,
        log_depth=columns.log_depth * has_ground,
        reaches_bedrock=columns.reaches_bedrock & has_ground,
        water_depth=np.where(has_ground, columns.water_depth, np.nan),
    )
    return columns, has_ground


def _blank_without_ground(values: np.ndarray, has_ground: Flags) -> np.ndarray:
    if values.dtype == bool:
        return values & has_ground
    return np.where(has_ground, values, np.nan)


def _batches(sites: Sites) -> Iterator[Integers]:
    """Whole groups of neighbours, so that a site's results do not depend on its batch."""
    groups = neighbour_groups(sites)
    batch_of_group = np.cumsum(np.bincount(groups)) // _SITES_AT_ONCE
    batch_of_site = batch_of_group[groups]
    for number in np.unique(batch_of_site):
        yield np.flatnonzero(batch_of_site == number)


def _note_results(layer: pd.DataFrame, checks: pd.DataFrame, notes: Notes) -> None:
    bearing = checks[checks["check"] == "bearing"]
    warning_of_sentence = {
        OVERTURNS: "The resultant lies outside the footing at {names}.",
        NO_GROUND: "The ground is not known at {names}: the map has no data there.",
        BELOW_LOG: "The base lies below the end of the log at {names}.",
    }
    for sentence, warning in warning_of_sentence.items():
        names = bearing["site"][bearing["note"].str.contains(sentence, regex=False)]
        if len(names):
            notes.warn(warning, names=listing(names))
    screened = int(layer["screening"].sum())
    if screened:
        notes.warn(
            "{count} sites lack their seismic loads, so they are only screened and cannot pass.",
            count=screened,
        )
    beside_adverse_log = layer["site"][layer["adverse_logs"] != ""]
    if len(beside_adverse_log):
        notes.warn(
            "These sites do not pass on a log nearby, and need a borehole of their own: {names}.",
            names=listing(beside_adverse_log),
        )
