"""Settings for the zones, their design spectra and their editions."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from microzone.project.base import File, Settings


def _sorted_and_distinct(limits: list[float]) -> list[float]:
    return sorted(set(limits))


_Limit = Annotated[float, Field(gt=0, le=20)]
_Limits = Annotated[list[_Limit], Field(max_length=12), AfterValidator(_sorted_and_distinct)]
_Band = tuple[Annotated[float, Field(gt=0, le=1)], Annotated[float, Field(ge=1, le=3)]]


class SpectrumSettings(Settings):
    """The [zones.spectra] section: how a zone's computed spectra become its design spectrum."""

    percentile: float = Field(84, ge=50, le=100)
    """The percentile of the zone's cells that is smoothed."""
    plateau_band: _Band = (0.5, 1.5)
    """The plateau is the mean between these multiples of the period of the peak. Unconfirmed."""
    velocity_band: _Band = (0.8, 1.2)
    """The same for the spectrum of velocity, which sets the end of the plateau. Unconfirmed."""
    least_plateau: float = Field(2.2, ge=1, le=5)
    """The plateau is at least so many times the design acceleration. Unconfirmed."""


class ZoneSettings(Settings):
    """The [zones] section: how the maps are divided into zones."""

    by: Literal["intensity", "amplification"] = "intensity"
    """What zones go by, besides the period: whole degrees of `intensity`, or classes of `amplification`."""
    period_limits: _Limits = [0.3, 0.6, 0.9]
    """The limits of the period classes, in s; `[]` for zones that ignore the period."""
    amplification_limits: Annotated[_Limits, Field(min_length=1)] = [1.5, 2, 3, 4, 6]
    """The limits of the classes of peak amplification."""
    round_up_from: float = Field(0.5, gt=0, le=1)
    """The fraction of a degree from which intensity counts as the next whole degree."""
    minimum_area: float | None = Field(None, gt=0)
    """Smaller zones join a neighbour, in m². Default: 0.1% of the mapped area, or 16 cells if more."""
    previous: File | None = None
    """The result folder of the last edition. A zone that lives on keeps its `zone_id`."""
    adopted: File | None = None
    """Polygons with your own borders and values, each with a `reason`. They become the layer `zones`."""
    spectra: SpectrumSettings = SpectrumSettings()


def class_labels(limits: list[float]) -> tuple[str, ...]:
    """The range of each class between these limits, as the results store it.

    >>> class_labels([0.3, 0.6]), class_labels([])
    (('< 0.3', '0.3–0.6', '≥ 0.6'), ('',))
    """
    if not limits:
        return ("",)
    between = (f"{lower:g}–{upper:g}" for lower, upper in pairwise(limits))
    return (f"< {limits[0]:g}", *between, f"≥ {limits[-1]:g}")
