"""Settings for the ground between and below the boreholes."""

from typing import Literal, Self

from pydantic import Field, model_validator

from microzone.project.base import Crs, File, Settings

# No depth of bedrock may be given beyond this, in m.
_GREATEST_DEPTH = 10_000


class GeologySettings(Settings):
    """The [geology] section: the map of surface geology."""

    path: File
    """Polygons of surface geology. Their union is the default study area."""
    layer: str | None = None
    """The layer to read from a file that holds several."""
    crs: Crs | None = None
    """The coordinate system, if the file carries none."""
    unit_field: str = "unit"
    """The field that names each polygon's unit."""
    rock_units: list[str] = []
    """Units where bedrock is at the surface."""
    typical_columns: File | None = None
    """A layer table by `unit`, for units that hold no borehole."""


class BedrockSettings(Settings):
    """The [bedrock] section: what counts as bedrock, and its depth and properties where no log shows it."""

    depth: float | Literal["log-end"] | None = None
    """Depth in m under logs that stop above bedrock, or `"log-end"` if the logs end on it."""
    points: File | None = None
    """Points with a `bedrock_depth` field, instead of `depth`."""
    raster: File | None = None
    """A raster of depth in m, instead of `depth`."""
    crs: Crs | None = None
    """The coordinate system of `points` or `raster`, if the file carries none."""
    threshold: float = Field(760, gt=0)
    """In a log with no half-space row, bedrock starts where Vs stays at or above this, in m/s."""
    vs: float | None = Field(None, ge=100, le=5000)
    """Vs of bedrock that no log shows, in m/s. Default: the median of logged bedrock, else `threshold`."""
    density: float | None = Field(None, ge=1000, le=3500)
    """Its density in kg/m³. Default: likewise, else from Vs."""
    damping: float | None = Field(None, ge=0, lt=0.5)
    """Its damping, as a fraction. Default: likewise, else from Vs."""
    velocity_exponent: float | None = Field(None, ge=0, le=1)
    """Below the logs, Vs grows as depth to this power, and 0 keeps it. Default: a generic profile."""
    refusal_vs: float = Field(400, ge=0, le=5000)
    """Vs of the ground under a cone that met refusal, in m/s. Unconfirmed."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        """Allow one source of bedrock depth at most, and only a possible depth."""
        sources = [source for source in (self.depth, self.points, self.raster) if source is not None]
        if len(sources) > 1:
            raise ValueError("only one of depth, points and raster")
        if isinstance(self.depth, float) and not 0 <= self.depth <= _GREATEST_DEPTH:
            raise ValueError("a depth between 0 and 10000 m")
        return self


class GridSettings(Settings):
    """The [grid] section: the area and the cells of the rasters."""

    cell_size: float | None = Field(None, ge=0)
    """In m; 0 for no rasters. Default: a round size that gives about 150 cells along the longer side."""
    area: File | None = None
    """Polygons to map, instead of the geology or the surroundings of the boreholes."""
