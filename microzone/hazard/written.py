"""The synthetic records of a run, as files that any other program or project can read."""

from pathlib import Path

import numpy as np

from microzone.hazard.level import HazardLevel
from microzone.hazard.loading import usual_rock_pga
from microzone.hazard.record import Record
from microzone.territory.territory import Territory

_HEADER = (
    "# Synthetic motion of a rock outcrop, made by microzone. It was not recorded.\ntime (s),acceleration (g)"
)


def write_synthetic_records(level: HazardLevel, territory: Territory, folder: Path) -> None:
    """Write each record that the project did not give, at the usual rock acceleration of the study."""
    if not level.is_synthetic:
        return
    rock_pga = usual_rock_pga(level, territory)
    for given in level.motions:
        assert isinstance(given.motion, Record)
        acceleration = given.motion.acceleration * np.nan_to_num(rock_pga / given.unscaled_pga, nan=1)
        time = given.motion.time_step * np.arange(len(acceleration))
        folder.mkdir(parents=True, exist_ok=True)
        rows = np.column_stack((time, acceleration))
        np.savetxt(folder / f"{given.name}.csv", rows, ("%.2f", "%.7g"), ",", header=_HEADER, comments="")
