"""Settings for the boreholes."""

from typing import Literal

from pydantic import Field

from microzone.project.base import Crs, File, Files, Settings
from microzone.project.tables import TableSettings


class CorrelationSettings(Settings):
    """The keys of [boreholes] that say how field tests become soil properties."""

    spt_correlation: Literal["brandenberg-2010", "kwak-2015", "imai-tonouchi-1982"] = "brandenberg-2010"
    """Gives Vs from SPT blow counts where it was not measured."""
    cone_correlation: Literal["robertson-2009", "andrus-2007", "mcgann-2015"] = "robertson-2009"
    """Gives Vs from cone soundings where it was not measured."""
    hammer_energy: float = Field(60, ge=20, le=100)
    """The SPT hammer's energy ratio in per cent, for tests that give none."""
    dynamic_rig: Literal["light", "medium", "heavy"] = "medium"
    """The class of dynamic cone, by GOST 19912, that struck `dynamic_blows`."""


class _BoreholeFiles(Settings):
    """The keys of [boreholes] that say which logs are read."""

    path: Files = Field(min_length=1)
    """Tables, workbooks, AGS, GEF and BRO XML files: one, a pattern such as `logs/*.csv`, or a list."""
    collars: File | None = None
    """A point layer or table of positions by `borehole`, if the logs have none."""
    crs: Crs | None = None
    """The coordinate system of files that carry none. `lon` and `lat` columns imply WGS 84."""
    water_depth: float | None = Field(None, ge=0)
    """Depth of the water table in m, for boreholes that give none."""
    vs_source: Literal["measured", "correlated"] = "measured"
    """Where the given `vs` came from, unless a `vs_source` column says. A correlated Vs has wider ranges."""
    skip_faulty: bool = False
    """Leave out boreholes that have a problem, and list them, instead of stopping."""


class BoreholeSettings(CorrelationSettings, TableSettings, _BoreholeFiles):
    """The [boreholes] section: the files, how their tables are read, and the correlations."""
