"""How good the ground model is: the table `validation`, and the layer `next_boreholes`."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.ground.drilling import best_positions
from microzone.ground.notes import note_cells, note_interpolation
from microzone.ground.ranges import USUAL_REALISATIONS, realisation_count
from microzone.ground.validation import cross_validate, note_validation
from microzone.products.analysis import Analysis
from microzone.products.product import Values
from microzone.response.averages import mean_vs
from microzone.territory.area import even_positions
from microzone.territory.territory import Territory

_VALIDATED = ("vs10", "vs30", "period", "bedrock_depth", "amplification", "intensity_increment")


def assess_model(territory: Territory, analysis: Analysis) -> tuple[dict[str, pd.DataFrame], dict[str, dict]]:
    """The tables, and the summary of the cross-validation. What the model assumes goes into the notes."""
    project = territory.project
    table, summary = validate_model(territory, analysis)
    note_interpolation(territory.ground.model, territory.notes)
    note_validation(summary, territory.notes)
    if territory.grid:
        has_ranges = "period_p84" in analysis.mapped_fields
        note_cells(territory.ground, even_positions(territory.area), project, has_ranges, territory.notes)
    tables = {"validation": table}
    if project.uncertainty.next_boreholes:
        tables["next_boreholes"] = _next_boreholes(territory)
    return tables, summary


def validate_model(territory: Territory, analysis: Analysis) -> tuple[pd.DataFrame, dict[str, dict]]:
    """The table `validation`, and its summary by field."""
    project = territory.project
    fields = list(_VALIDATED)
    if project.intensity.method == "response" and not analysis.method.is_linear:
        # Iterating every realisation would take longer than many a map.
        fields.remove("intensity_increment")
    count = realisation_count(project.uncertainty, analysis.method.is_linear) or USUAL_REALISATIONS

    def solve(columns: Columns, xy: Floats) -> Values:
        # The depth is compared as it is estimated, whether or not bedrock counts as reached.
        others = {"vs10": mean_vs(columns, 10), "bedrock_depth": columns.bedrock_depth}
        return analysis.evaluate(columns, xy, fields) | others

    names = territory.collars["borehole"].to_numpy()
    return cross_validate(names, territory.ground.model, solve, fields, project, count)


def _next_boreholes(territory: Territory) -> gpd.GeoDataFrame:
    """The model itself is asked, so a borehole may be suggested beyond what the maps cover."""
    settings = territory.project.uncertainty
    model = territory.ground.model
    xy = even_positions(territory.area)
    columns, has_evidence = model.columns_at(xy)
    xy = xy[has_evidence]
    is_interpolated_soil = (columns.bedrock_depth > 0) & (model.evidence_distance(xy) > 0)
    candidates = xy[is_interpolated_soil]
    if len(candidates) == 0:
        territory.notes.warn("No boreholes are suggested, as the model interpolates no soil in the area.")
        return gpd.GeoDataFrame(geometry=[], crs=territory.crs)
    chosen, variance_left = best_positions(model, candidates, settings.next_boreholes)
    table = {
        "rank": np.arange(len(chosen)) + 1,
        "depth": model.bedrock_at(candidates[chosen]),
        "variance_left": variance_left,
    }
    return gpd.GeoDataFrame(table, geometry=shapely.points(candidates[chosen]), crs=territory.crs)
