"""Settings for the elevation model."""

from typing import Literal

from pydantic import Field

from microzone.project.base import Crs, File, Settings

Crust = Literal["active", "stable"]


class TerrainSettings(Settings):
    """The [terrain] section: the elevation model, and the slopes that are flagged."""

    path: File
    """A raster of ground elevation in m."""
    crs: Crs | None = None
    """The coordinate system, if the file carries none."""
    steep_slope: float = Field(15, gt=0, lt=90)
    """Slopes and the flanks of ridges are flagged above this angle, in degrees. Unconfirmed."""
    steep_bedrock: float = Field(15, gt=0, lt=90)
    """Buried bedrock is flagged above this angle, in degrees. Unconfirmed."""
    crust: Crust = "active"
    """The tectonic setting, which chooses the relation that gives Vs30 from slope where no log does."""
