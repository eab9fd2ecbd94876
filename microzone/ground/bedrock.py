"""Taking logs that stop short down to a depth of bedrock that is known from elsewhere."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.basis import DepthBasis
from microzone.columns import SAME_DEPTH, Columns
from microzone.ground.below_logs.filling import continue_soil
from microzone.project.ground import BedrockSettings

# A given depth up to this far above a log's end, in m, means that the log ends on bedrock.
_DEPTH_TOLERANCE = 0.5


@dataclass(frozen=True)
class GivenBedrock:
    """What is known of bedrock apart from the logs.

    Attributes
    ----------
    settings
        The project's [bedrock] table.
    xy, depth
        Points at which the depth of bedrock is known, and that depth in m.
    raster
        A function that gives the depth in m at any positions, or NaN.
    scatter
        The standard deviation of ln depth at each point, or one value for all. It is 0 for the user's points,
        and more for those that were inferred from measured periods.
    unknown_bedrock
        The user's 16th and 84th percentiles in m of the depth below the logs, where nothing else gives it.
    """

    settings: BedrockSettings
    xy: Floats = field(default_factory=lambda: np.empty((0, 2)))
    depth: Floats = field(default_factory=lambda: np.empty(0))
    raster: Callable[[Floats], Floats] | None = None
    scatter: Floats | float = 0.0
    unknown_bedrock: tuple[float, float] | None = None

    @property
    def from_period(self) -> Flags:
        """Which of the points were inferred from measured periods."""
        return np.broadcast_to(self.scatter, len(self.xy)) > 0

    @property
    def is_everywhere(self) -> bool:
        """Whether the depth is given under the logs themselves, rather than interpolated to them."""
        return self.settings.depth is not None or self.raster is not None

    def under(self, logs: Columns, xy: Floats) -> Floats:
        """Return the depth that the settings or the raster give under each log, or NaN.

        A log with no position has NaN in `xy`, and takes nothing from the raster.
        """
        if self.settings.depth == "log-end":
            return np.array(logs.log_depth)
        depth = np.full(len(logs), np.nan if self.settings.depth is None else self.settings.depth)
        if self.raster:
            has_position = np.isfinite(xy[:, 0])
            depth[has_position] = self.raster(xy[has_position])
        return depth


def extend_to_bedrock(logs: Columns, depth: Floats, exponent: float | None) -> Columns:
    """Place bedrock at `depth` under each short log, and fill the gap with `continue_soil`.

    A log that has already passed `depth` in soil contradicts it, and stays short. So does one with NaN.
    """
    placed = ~logs.reaches_bedrock & (depth >= logs.log_depth - _DEPTH_TOLERANCE)
    has_gap = placed & (depth > logs.log_depth + SAME_DEPTH)
    return replace(
        continue_soil(logs, np.where(has_gap, depth, 0), exponent),
        bedrock_depth=np.where(has_gap, depth, logs.bedrock_depth),
        reaches_bedrock=logs.reaches_bedrock | placed,
        depth_basis=np.where(placed, DepthBasis.GIVEN_DEPTH, logs.depth_basis),
    )
