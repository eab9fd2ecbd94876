"""What a module of products is told of the study, in order to choose its products."""

from collections.abc import Mapping
from dataclasses import dataclass

from microzone.arrays import Floats
from microzone.failure.spreading import FreeFaces
from microzone.ground.evidence import Evidence
from microzone.ground.near_logs import LogFinder
from microzone.notes import Notes
from microzone.products.analysis import Analysis
from microzone.project.codes import Code
from microzone.project.settings import Project
from microzone.response.motion import Motion


@dataclass(frozen=True)
class Setup:
    """The study before anything is solved. `analysis` has the products of the earlier modules.

    `motions` are those of every hazard level.
    """

    project: Project
    evidence: Evidence
    codes: Mapping[str, Code]
    analysis: Analysis
    notes: Notes
    motions: tuple[Motion, ...]
    cell_size: float | None
    free_faces: FreeFaces | None

    def log_finder(self, severity: Floats) -> LogFinder:
        """What finds the logs that speak for a position, among those that have a severity."""
        return LogFinder(self.evidence, severity, self.cell_size, self.project.ground_failure.max_distance)
