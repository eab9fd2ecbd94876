"""The layers `required_studies` and `faults`, and the studies that each parcel and each site requires."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio.features
import shapely

from microzone.arrays import Flags, Floats
from microzone.failure.studies import StudyRule, study_rules, surface_offset
from microzone.grid import M2_PER_KM2
from microzone.language import in_language, translate
from microzone.products.analysis import Analysis
from microzone.results.rasters import cells_with_values, read_cells
from microzone.results.results import Results
from microzone.territory.territory import Territory

_COLUMNS = ["hazard", "reason", "source", "geometry"]


def study_layers(territory: Territory, analysis: Analysis, results: Results) -> dict[str, pd.DataFrame]:
    """The ground that requires a study: by the rasters, beside the faults, and as the user draws it."""
    settings = territory.project.ground_failure
    rules = study_rules(territory.project, results.raster_names)
    if any("liquefaction_index" in rule.fields or "newmark_displacement" in rule.fields for rule in rules):
        results.notes.unconfirmed(
            "A study is required from a liquefaction index of {index:g}, and a sliding of {sliding:g} m. "
            "These limits are customary, and can be set under [ground_failure].",
            index=settings.liquefaction_index,
            sliding=settings.displacement,
        )
    layers = {}
    faults = fault_layer(territory, analysis)
    if faults is not None:
        results.notes.unconfirmed(
            "A fault's zone of study is {setback:g} m to each side, and its offset that of magnitude "
            "{magnitude:g}, unless its line has a setback or a magnitude of its own.",
            setback=settings.fault_setback,
            magnitude=_greatest_magnitude(analysis),
        )
        layers["faults"] = faults[faults.distance(territory.area) <= faults["setback"]]

    with in_language(territory.project.language):
        mapped = pd.DataFrame(_mapped_studies(rules, territory, results), columns=_COLUMNS)
    parts = [part for part in (mapped, drawn_studies(territory, analysis)) if len(part)]
    if parts:
        studies = pd.concat(parts, ignore_index=True)
        within_area = shapely.intersection(studies["geometry"].to_numpy(), territory.area)
        studies = gpd.GeoDataFrame(
            studies.assign(geometry=list(map(_polygons_of, within_area))), crs=territory.crs
        )
        layers["required_studies"] = studies[studies.area > 0].assign(area=studies.area / M2_PER_KM2)
    return {name: layer.reset_index(drop=True) for name, layer in layers.items() if len(layer)}


def fault_layer(territory: Territory, analysis: Analysis) -> gpd.GeoDataFrame | None:
    """The faults of all the hazard levels, each with its magnitude, its setback and its offset."""
    if not territory.faults:
        return None
    faults = pd.concat(
        [lines.assign(source=path.name) for path, lines in territory.faults.items()], ignore_index=True
    )
    magnitude = faults["magnitude"].fillna(_greatest_magnitude(analysis))
    setback = faults["setback"].fillna(territory.project.ground_failure.fault_setback)
    return faults.assign(magnitude=magnitude, setback=setback, offset=surface_offset(magnitude.to_numpy()))


def drawn_studies(territory: Territory, analysis: Analysis) -> pd.DataFrame:
    """The setbacks of the faults and the user's own polygons, which need no cells."""
    rows = []
    faults = fault_layer(territory, analysis)
    with in_language(territory.project.language):
        for fault in () if faults is None else faults.itertuples():
            reason = translate(
                "Within {setback:g} m of an active fault. Magnitude {magnitude:g} can offset the surface by "
                "{offset:.1f} m.",
                setback=fault.setback,
                magnitude=fault.magnitude,
                offset=fault.offset,
            )
            reason = reason if pd.isna(fault.name) else f"{fault.name}. {reason}"
            rows.append(("fault", reason, fault.source, fault.geometry.buffer(fault.setback)))
        for own in territory.own_studies:
            reasons = own["reason"].fillna(translate("The project requires a study here."))
            rows += own.assign(reason=reasons)[_COLUMNS].itertuples(index=False, name=None)
    return pd.DataFrame(rows, columns=_COLUMNS)


def hazards_touching(shapes: np.ndarray, studies: pd.DataFrame) -> dict[str, Flags]:
    """For each hazard, which shapes reach into its polygons. Merely sharing a border does not count."""
    polygons, study = shapely.get_parts(studies["geometry"].to_numpy(), return_index=True)
    shapely.prepare(polygons)
    polygon, shape = shapely.STRtree(shapes).query(polygons, "intersects")
    # Only the shapes that a border crosses need the slow test.
    crossed = ~shapely.contains_properly(polygons[polygon], shapes[shape]) & (shapely.area(shapes[shape]) > 0)
    is_inside = np.ones(len(shape), bool)
    is_inside[crossed] = ~shapely.touches(polygons[polygon[crossed]], shapes[shape[crossed]])
    hazard = studies["hazard"].to_numpy()[study[polygon]]
    every_shape = np.arange(len(shapes))
    return {
        name: np.isin(every_shape, shape[is_inside & (hazard == name)]) for name in studies["hazard"].unique()
    }


def hazard_lists(hazards: dict[str, Flags], count: int) -> np.ndarray:
    """Each item's hazards in alphabetical order, divided by commas; empty where it has none."""
    lists = np.full(count, "", object)
    for name in sorted(hazards):
        lists[hazards[name]] += f"{name}, "
    return np.array([text.removesuffix(", ") for text in lists], object)


def studies_of_parcels(
    parcels: gpd.GeoDataFrame, territory: Territory, analysis: Analysis, results: Results
) -> np.ndarray:
    """The hazards that each parcel reaches into. With no cells to outline, it is taken at one point."""
    shapes = parcels.geometry.to_numpy()
    hazards: dict[str, Flags] = {}
    if territory.grid is None:
        xy = shapely.get_coordinates(shapely.point_on_surface(shapes))
        hazards, _ = hazards_of_sites(shapes, xy, territory, analysis)
    elif "required_studies" in results.layers:
        hazards = hazards_touching(shapes, results.layers["required_studies"])
    return hazard_lists(hazards, len(shapes))


def hazards_of_sites(
    shapes: np.ndarray, xy: Floats, territory: Territory, analysis: Analysis
) -> tuple[dict[str, Flags], dict[str, Floats]]:
    """For each hazard, which sites stand on ground that requires its study; and the map at each site.

    The cells are solved here, so that one site's sheet needs no rasters and still agrees with them.
    """
    hazards = hazards_touching(shapes, drawn_studies(territory, analysis))
    rules = study_rules(territory.project, analysis.mapped_fields)
    if not rules:
        return hazards, {}
    positions = xy
    site = np.arange(len(xy))
    if territory.grid:
        # A building can reach into several cells.
        corners, site_of_corner = shapely.get_coordinates(shapes, return_index=True)
        positions = territory.grid.nearest_centres(np.vstack((xy, corners)))
        site = np.r_[site, site_of_corner]
    solved, place = np.unique(positions, axis=0, return_inverse=True)
    place = place.ravel()
    wanted = {name for rule in rules for name in rule.fields} | {
        "liquefaction_settlement",
        "liquefaction_complete",
    }
    values = analysis.evaluate_everywhere(territory.ground, solved, wanted)
    for rule in rules:
        is_touched = np.bincount(site, rule.applied_to(values)[place], len(xy)) > 0
        hazards[rule.hazard] = hazards.get(rule.hazard, False) | is_touched
    return hazards, {name: of_cells[place[: len(xy)]] for name, of_cells in values.items()}


def _mapped_studies(rules: list[StudyRule], territory: Territory, results: Results) -> Iterator[tuple]:
    """The outline of the cells in which each rule holds. They are not smoothed, so that none is lost."""
    grid = territory.grid
    if not (rules and grid):
        return
    cells = cells_with_values(results.raster_path("period"))
    for rule in rules:
        holds = rule.applied_to({name: read_cells(results.raster_path(name), cells) for name in rule.fields})
        if holds.any():
            mask = np.zeros(grid.shape, np.uint8)
            mask.flat[cells[holds]] = 1
            outlines = rasterio.features.shapes(mask, mask=mask, transform=grid.transform)
            polygons = shapely.MultiPolygon([shapely.geometry.shape(outline) for outline, _ in outlines])
            yield (
                rule.hazard,
                translate(rule.reason, limit=rule.limit),
                "microzone",
                shapely.make_valid(polygons),
            )


def _polygons_of(shape: shapely.Geometry) -> shapely.MultiPolygon:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def _greatest_magnitude(analysis: Analysis) -> float:
    return max(level.magnitude for level in analysis.levels)
