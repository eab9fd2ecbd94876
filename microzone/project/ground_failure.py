"""Settings for the rise of groundwater, and for the maps of ground failure."""

from typing import Annotated

from pydantic import Field, PositiveFloat

from microzone.project.base import Crs, File, Files, Settings


class GroundwaterSettings(Settings):
    """The [groundwater] section: the forecast level of the water table."""

    rise: Annotated[float, Field(ge=0, le=100)] | File | None = None
    """How far the water table will rise, in m: a number or a raster. It never rises above the surface."""
    crs: Crs | None = None
    """The coordinate system of the raster, if it carries none."""


class GroundFailureSettings(Settings):
    """The [ground_failure] section: how far evidence reaches, and which ground requires a study."""

    max_distance: PositiveFloat | None = None
    """How far a log speaks for its geological unit, in m. Default: twice the usual spacing of the logs that
    have the data, from 500 to 1,500."""
    liquefaction_index: PositiveFloat = 2
    """Ground with a greater index requires a study. Unconfirmed."""
    displacement: PositiveFloat = 0.05
    """A slope that slides farther than this, in m, requires a study. Unconfirmed."""
    slip_depth: float = Field(10, gt=0, le=50)
    """The deepest slip surface that is tried, in m."""
    fill_thickness: PositiveFloat = 2
    """Fill of this thickness, in m, requires a study."""
    fault_setback: float = Field(150, gt=0, le=5000)
    """The zone of study on each side of the `faults` under [hazard], in m. Unconfirmed."""
    free_faces: File | None = None
    """Lines along the foot of banks and quays, each with its `height` in m, for lateral spread."""
    studies: Files = []
    """Your own polygons that require a study, each with its `hazard` and any `reason`."""
    crs: Crs | None = None
    """The coordinate system of those files, if they carry none."""
