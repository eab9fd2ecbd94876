"""Settings for the ranges, and for how far the evidence reaches."""

from typing import Annotated

from pydantic import AfterValidator, Field

from microzone.project.base import Settings

_Metres = Annotated[float, Field(gt=0, le=5000)]


def _in_order(depths: tuple[float, float]) -> tuple[float, float]:
    return min(depths), max(depths)


class UncertaintySettings(Settings):
    """The [uncertainty] section: the ranges of the results, and where more drilling would help."""

    realisations: int | None = Field(None, ge=0, le=1000)
    """Columns drawn at each cell for its range; 0 for no ranges. Default: 32 if linear, and else 0."""
    seed: int = Field(0, ge=0)
    """The same seed gives the same ranges."""
    unknown_bedrock: Annotated[tuple[_Metres, _Metres], AfterValidator(_in_order)] | None = None
    """Where nothing gives bedrock, its 16th and 84th percentiles in m below the logs. Default: by Vs30."""
    max_distance: float | None = Field(None, gt=0)
    """Cells farther than this from every borehole are no-data, in m. Default: 2 km, more if sparse."""
    next_boreholes: int = Field(0, ge=0, le=200)
    """How many positions to suggest for drilling."""
