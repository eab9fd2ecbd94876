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
from microzone.inputs.geology import read_geology, without_overlaps
from microzone.inputs.surface import StudyExtent, read_depth_points, read_raster
from microzone.inputs.tables.quantities import QUANTITIES, Quantity
from microzone.notes import Notes
from microzone.project.settings import Project
from microzone.territory.area import check_boreholes_lie_near, choose_grid, even_positions, study_area
from microzone.territory.boreholes import load_boreholes, load_typical_columns
from microzone.territory.territory import Territory

_ELEVATION = Quantity(-500, 9000, "Give metres above sea level")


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
    with problems.gathered():
        extent = StudyExtent(crs, tuple(shapely.total_bounds([area, *collars.geometry])))
        bedrock = _given_bedrock(project, extent, notes)
    bedrock = replace(bedrock, unknown_bedrock=project.uncertainty.unknown_bedrock)
    elevation = None
    with problems.gathered():
        elevation = _elevation(project, area, crs, notes)

    xy = shapely.get_coordinates(collars.geometry.values)
    unit_map = _unit_map(geology)
    evidence = gather_evidence(
        boreholes.layers, xy, unit_map, typical_columns, rock_units, bedrock, notes, elevation
    )
    if project.terrain:
        evidence = replace(evidence, crust=project.terrain.crust)
    return Territory(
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


def _unit_map(geology: gpd.GeoDataFrame | None) -> UnitMap:
    if geology is None:
        return UnitMap(np.empty(0, object), np.empty(0, int), ())
    units, names = pd.factorize(geology["unit"])
    return UnitMap(np.asarray(geology.geometry), units, tuple(names))


def _given_bedrock(project: Project, extent: StudyExtent, notes: Notes) -> GivenBedrock:
    settings = project.bedrock
    file_crs = settings.crs or project.crs
    if settings.raster:
        raster = read_raster(settings.raster, "bedrock_depth", QUANTITIES["bedrock_depth"], file_crs, extent)
        return GivenBedrock(settings, raster=raster)
    if settings.points:
        xy, depth = read_depth_points(settings.points, file_crs, extent.crs, notes)
        return GivenBedrock(settings, xy, depth)
    return GivenBedrock(settings)


def _elevation(project: Project, area: shapely.Geometry, crs: CRS, notes: Notes) -> Height | None:
    """The elevation model, if the project has one."""
    settings = project.terrain
    if settings is None:
        return None
    # A ridge at the edge of the area is recognised by the ground beyond the edge.
    surroundings = area.envelope.buffer(max(RIDGE_DISTANCES))
    extent = StudyExtent(crs, surroundings.bounds)
    file_crs = settings.crs or project.crs
    elevation = read_raster(settings.path, "elevation", _ELEVATION, file_crs, extent)
    missing = np.isnan(elevation(even_positions(area)))
    if missing.any():
        notes.warn(
            "The elevation model misses about {share:.0%} of the area, whose terrain is not checked.",
            share=float(missing.mean()),
        )
    notes.unconfirmed(
        "One-dimensional analysis is flagged as doubtful on slopes over {slope:g}°, on ridges as steep and "
        "{height:g} m high, and over bedrock steeper than {bedrock:g}°. Set the angles under [terrain]. "
        "No result is raised for them.",
        slope=settings.steep_slope,
        height=RIDGE_HEIGHT,
        bedrock=settings.steep_bedrock,
    )
    return elevation
