"""Reading a project's boreholes, map, bedrock and terrain into one coordinate system."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from microzone.errors import Problems
from microzone.ground.bedrock import GivenBedrock
from microzone.ground.gathering import gather_evidence
from microzone.ground.terrain import RIDGE_DISTANCES, RIDGE_HEIGHT, Height
from microzone.ground.units import UnitMap
from microzone.inputs.coordinates import reproject, working_crs
from microzone.inputs.files import matching_parts
from microzone.inputs.geology import read_geology, without_overlaps
from microzone.inputs.ground_failure import read_faults, read_free_faces, read_studies
from microzone.inputs.surface import StudyExtent, read_depth_points, read_raster
from microzone.inputs.tables.quantities import QUANTITIES, Quantity
from microzone.notes import Notes
from microzone.project.settings import Project
from microzone.territory.area import check_boreholes_lie_near, choose_grid, even_positions, study_area
from microzone.territory.boreholes import load_boreholes, load_typical_columns
from microzone.territory.territory import Territory

_ELEVATION = Quantity(-500, 9000, "Give metres above sea level")
_RISE = Quantity(0, 100, "Give the rise in m, and not the level")


def load_territory(path: Path, project: Project, problems: Problems, notes: Notes) -> Territory:
    """The territory of the project in the file at `path`.

    Faults that still leave a territory to go on with are added to `problems`, so that the user learns of
    them together with those of the other inputs. Any other fault is raised.
    """
    geology = None
    typical_columns = None
    if project.geology:
        with problems.gathered():
            geology = read_geology(project.geology, project.crs, notes)
            typical_columns = load_typical_columns(project, geology["unit"], notes)
    boreholes = load_boreholes(project, problems, notes)

    collars = boreholes.collars
    crs = working_crs(project.crs, [layer.geometry for layer in (collars, geology) if layer is not None])
    if project.crs is None:
        notes.assume("The working coordinate system is {crs}.", crs=crs.name)
    collars = collars.set_geometry(reproject(collars.geometry, crs, collars["file"].iloc[0]))
    rock_units = []
    if project.geology and geology is not None:
        geology = geology.set_geometry(reproject(geology.geometry, crs, str(project.geology.path)))
        geology = without_overlaps(geology, notes)
        rock_units = project.geology.rock_units

    area = study_area(project, collars, geology, notes)
    check_boreholes_lie_near(collars, area, notes)
    grid = None
    with problems.gathered():
        grid = choose_grid(project.grid, area, path, notes)
    bedrock = GivenBedrock(project.bedrock)
    extent = StudyExtent(crs, tuple(shapely.total_bounds([area, *collars.geometry])))
    with problems.gathered():
        bedrock = _given_bedrock(project, extent, notes)
    bedrock = replace(bedrock, unknown_bedrock=project.uncertainty.unknown_bedrock)
    elevation = None
    with problems.gathered():
        elevation = _elevation(project, area, crs, notes)

    water_rise = None
    with problems.gathered():
        water_rise = _water_rise(project, area, extent, notes)

    xy = shapely.get_coordinates(collars.geometry.values)
    unit_map = _unit_map(geology)
    evidence = gather_evidence(
        boreholes.layers, xy, unit_map, typical_columns, rock_units, bedrock, notes, elevation
    )
    evidence = replace(evidence, water_rise=water_rise)
    if water_rise is not None and np.isnan(evidence.logs.water_depth).all():
        notes.warn("No log gives a water table, so the rise under [groundwater] changes nothing.")
    if project.terrain:
        evidence = replace(evidence, crust=project.terrain.crust)
    territory = Territory(
        path=path,
        project=project,
        crs=crs,
        area=area,
        grid=grid,
        collars=collars,
        geology=geology,
        layers=boreholes.layers,
        unit_values=boreholes.unit_values,
        evidence=evidence,
        notes=notes,
    )
    return _with_drawn_hazards(territory, problems)


def _with_drawn_hazards(territory: Territory, problems: Problems) -> Territory:
    """The territory with the faults, the free faces and the ground to be studied that the user has drawn."""
    project = territory.project
    settings = project.ground_failure
    file_crs = settings.crs or project.crs
    faults = {}
    for earthquake in project.hazard.earthquakes:
        if earthquake.faults and earthquake.faults not in faults:
            with problems.gathered():
                own_crs = earthquake.crs or project.crs
                faults[earthquake.faults] = read_faults(
                    earthquake.faults, own_crs, territory.crs, territory.notes
                )
    free_faces = None
    if settings.free_faces:
        with problems.gathered():
            free_faces = read_free_faces(settings.free_faces, file_crs, territory.crs, territory.notes)
    own_studies = []
    with problems.gathered():
        for path in matching_parts(settings.studies):
            own_studies.append(read_studies(path, file_crs, territory.crs, territory.notes))
            if not own_studies[-1].intersects(territory.area).any():
                territory.notes.warn("No polygon of {file} lies in the study area.", file=path.name)
    return replace(territory, faults=faults, free_faces=free_faces, own_studies=tuple(own_studies))


def _unit_map(geology: gpd.GeoDataFrame | None) -> UnitMap:
    if geology is None:
        return UnitMap(np.empty(0, object), np.empty(0, int), ())
    units, names = pd.factorize(geology["unit"])
    return UnitMap(np.asarray(geology.geometry), units, tuple(names))


def _given_bedrock(project: Project, extent: StudyExtent, notes: Notes) -> GivenBedrock:
    settings = project.bedrock
    file_crs = settings.crs or project.crs
    if settings.raster:
        raster = read_raster(
            settings.raster, "bedrock_depth", QUANTITIES["bedrock_depth"], file_crs, extent, notes
        )
        return GivenBedrock(settings, raster=raster)
    if settings.points:
        xy, depth = read_depth_points(settings.points, file_crs, extent.crs, notes)
        return GivenBedrock(settings, xy, depth)
    return GivenBedrock(settings)


def _water_rise(
    project: Project, area: shapely.Geometry, extent: StudyExtent, notes: Notes
) -> float | Height | None:
    """The forecast rise of the water table in m, if the project has one."""
    rise = project.groundwater.rise
    if rise is None:
        return None
    notes.assume(
        "Every result uses the forecast water table, after the rise under [groundwater]. The soil keeps the "
        "strength and stiffness that it has now."
    )
    if not isinstance(rise, Path):
        return rise
    raster = read_raster(rise, "rise", _RISE, project.groundwater.crs or project.crs, extent, notes)
    missing = np.isnan(raster(even_positions(area)))
    if missing.any():
        notes.warn(
            "{file} misses about {share:.0%} of the area, where the water is taken not to rise.",
            file=rise.name,
            share=max(float(missing.mean()), 0.01),
        )
    return raster


def _elevation(project: Project, area: shapely.Geometry, crs: CRS, notes: Notes) -> Height | None:
    """The elevation model, if the project has one."""
    settings = project.terrain
    if settings is None:
        return None
    # A ridge at the edge of the area is recognised by the ground beyond the edge.
    surroundings = area.envelope.buffer(max(RIDGE_DISTANCES))
    extent = StudyExtent(crs, surroundings.bounds)
    file_crs = settings.crs or project.crs
    elevation = read_raster(settings.path, "elevation", _ELEVATION, file_crs, extent, notes)
    missing = np.isnan(elevation(even_positions(area)))
    if missing.any():
        notes.warn(
            "The elevation model misses about {share:.0%} of the area, whose terrain is not checked.",
            share=float(missing.mean()),
        )
    notes.unconfirmed(
        "One-dimensional analysis is flagged as doubtful on slopes over {slope:g}°, on ridges as steep and "
        "{height:g} m high, and over bedrock steeper than {bedrock:g}°. Set the angles under [terrain]. "
        "Only topographic_factor is raised for them.",
        slope=settings.steep_slope,
        height=RIDGE_HEIGHT,
        bedrock=settings.steep_bedrock,
    )
    return elevation
