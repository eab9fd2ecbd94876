"""The study area and what is known of its ground."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from microzone.arrays import Floats
from microzone.grid import Grid
from microzone.ground.evidence import Evidence
from microzone.ground.mapped import MappedGround
from microzone.ground.model import GroundModel
from microzone.notes import Notes
from microzone.project.settings import Project


@dataclass(frozen=True)
class Territory:
    """The part of a study that all its other parts build on, in the working coordinate system.

    Attributes
    ----------
    path, project
        The project file and its settings.
    collars
        A row for each borehole: its name, its point, and the file and row that it came from.
    layers
        The layers of all the logs, each property with its source.
    unit_values
        The statistics of the laboratory tests of each unit.
    evidence
        The logs as columns, with all else that places the soil and bedrock.
    notes
        What the study has assumed and warns of. Every part of the study adds to it.
    free_faces
        The lines along the foot of banks, and their heights in m.
    faults, own_studies
        The lines in each file of faults, and the user's polygons that require a study.
    fits
        The covariances of a ground model of the same logs, if one has been fitted.
    """

    path: Path
    project: Project
    crs: CRS
    area: shapely.Geometry
    grid: Grid | None
    collars: gpd.GeoDataFrame
    geology: gpd.GeoDataFrame | None
    layers: pd.DataFrame
    unit_values: pd.DataFrame
    evidence: Evidence
    notes: Notes
    free_faces: tuple[np.ndarray, Floats] | None = None
    faults: Mapping[Path, gpd.GeoDataFrame] = field(default_factory=dict)
    own_studies: tuple[gpd.GeoDataFrame, ...] = ()
    fits: dict[str, Any] | None = None

    @cached_property
    def ground(self) -> MappedGround:
        """The ground at any position. Its model is fitted on first use, which checking a project spares."""
        model = GroundModel(self.evidence, self.fits)
        max_distance = self.project.uncertainty.max_distance or model.usual_max_distance
        return MappedGround(model, max_distance)

    def with_present_water(self) -> "Territory":
        """The same territory without the rise of its groundwater. It has notes of its own."""
        evidence = replace(self.evidence, water_rise=None)
        return replace(self, evidence=evidence, fits=self.ground.model.fits, notes=Notes())
