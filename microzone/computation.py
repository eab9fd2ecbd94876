"""The order in which a study's layers and rasters are computed."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from microzone.engine.hashes import source_hash
from microzone.engine.machines import Machines
from microzone.engine.rasters import make_rasters
from microzone.engine.tiles import TileSolver
from microzone.features.boreholes import borehole_layer, borehole_levels, evaluate_logs
from microzone.features.drains import drain_tables
from microzone.features.given import GivenFeatures
from microzone.features.groundwater import with_groundwater_effect
from microzone.features.levels import level_records, note_levels
from microzone.features.model_quality import assess_model
from microzone.features.parcels import parcel_layer
from microzone.features.polygons import polygon_tables
from microzone.features.sites import OUTCOME_FLAGS, site_tables
from microzone.features.soil_layers import soil_layer_tables
from microzone.features.stations.comparison import compare_stations
from microzone.features.studies import studies_of_parcels, study_layers
from microzone.features.zones.tables import with_zones
from microzone.ground.slope_vs30 import SLOPE_RELATIONS
from microzone.hazard.written import write_synthetic_records
from microzone.products.analysis import Analysis
from microzone.progress import Progress
from microzone.project.codes import Code
from microzone.results.caveats import caveat_layer, with_intensity_caveats
from microzone.results.results import Results
from microzone.territory.territory import Territory


def compute_results(
    territory: Territory,
    analysis: Analysis,
    codes: Mapping[str, Code],
    features: GivenFeatures,
    folder: Path,
    out: Path,
    machines: Machines,
    progress: Progress,
) -> Results:
    """Every layer, and the rasters, which are written into `folder`. `out` holds any earlier run."""
    notes = territory.notes
    results = _empty_results(territory, analysis, folder)

    results = results.with_layers({}, source=source_hash(), levels=level_records(territory, analysis))
    for level in analysis.levels:
        write_synthetic_records(level, territory, folder / "records" / level.folder)

    progress("Solving boreholes", 0)
    by_log = evaluate_logs(territory, analysis)
    results = results.with_layers({"boreholes": borehole_layer(territory, by_log)})
    results = results.with_layers(borehole_levels(territory, analysis))
    results = results.with_layers(soil_layer_tables(territory))

    progress("Checking the ground model", 0)
    tables, summary = assess_model(territory, analysis)
    results = results.with_layers(tables, validation=summary)

    if territory.grid:
        solver = TileSolver(territory.grid, territory.area, territory.ground, analysis)
        grid = make_rasters(solver, territory.crs, folder / "rasters", out, machines, progress)
        results = results.with_layers({}, grid=grid)
        if results.cells == 0:
            notes.warn("No raster cell has a result. Check cell_size under [grid], and the other warnings.")
        _note_vs30_from_slope(territory, results)
    results = results.with_layers(polygon_tables(territory, by_log, results))

    progress("Drawing zones", 0)
    results = with_zones(results, territory, analysis, codes, features.edition)
    results = results.with_layers(study_layers(territory, analysis, results))
    if features.survey:
        tables, summary = compare_stations(features.survey, territory.ground.model, notes)
        results = results.with_layers(tables, measurements=summary)
    if features.sites:
        progress("Checking sites", 0)
        results = results.with_layers(site_tables(territory, analysis, features.sites))
        if analysis.level:
            results = replace(results, flags={**results.flags, **OUTCOME_FLAGS})
    results = with_groundwater_effect(results, territory, analysis, codes, features.sites)
    if features.drains:
        results = results.with_layers(drain_tables(territory, features.drains))
    note_levels(results, analysis)
    if features.parcels is not None:
        parcels = parcel_layer(features.parcels, results)
        parcels["required_studies"] = studies_of_parcels(parcels, territory, analysis, results)
        results = results.with_layers({"parcels": parcels})

    results = with_intensity_caveats(results)
    return results.with_layers({"caveats": caveat_layer(results)})


def _empty_results(territory: Territory, analysis: Analysis, folder: Path) -> Results:
    flags = {name: analysis.flags_of(name) for name in analysis.mapped_fields}
    return Results(
        folder=folder,
        crs=territory.crs,
        area=territory.area,
        settings=territory.project.model_dump(),
        notes=territory.notes,
        flags={name: of_field for name, of_field in flags.items() if of_field},
    )


def _note_vs30_from_slope(territory: Territory, results: Results) -> None:
    """Say how much of the area has no ground, and a Vs30 from slope alone."""
    settings = territory.project.terrain
    if settings is None or not results.raster_names:
        return
    vs30 = results.preview("vs30")
    from_slope = np.isfinite(vs30.values) & np.isnan(results.preview("period").values)
    if from_slope.any():
        area = from_slope.sum() * abs(vs30.transform.determinant)
        results.notes.warn(
            "In about {share:.0%} of the area there is no ground, and Vs30 alone is estimated from the slope "
            "of the terrain, by {source}. Set crust under [terrain] to choose the relation.",
            share=float(np.clip(area / territory.area.area, 0.01, 1)),
            source=SLOPE_RELATIONS[settings.crust].source,
        )
