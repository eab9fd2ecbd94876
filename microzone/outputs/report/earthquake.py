"""The report's account of the earthquake: each hazard level, with its zones and design values."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from microzone.fields.words import rounded
from microzone.outputs.figures.maps import sheet_path
from microzone.outputs.report import summary
from microzone.outputs.report.atlas import data_address
from microzone.outputs.themes import Themes
from microzone.results.levels import StoredLevel, range_text

_DESIGN_COLUMNS = (
    "zone_id",
    "intensity",
    "class_sp_14",
    "design_pga",
    "plateau",
    "corner_b",
    "corner_c",
    "corner_d",
)


@dataclass(frozen=True)
class LevelSection:
    """What the report shows of one level. Pictures are given as addresses that hold them.

    `share_apart` is the share of the results in which the two intensities differ by over a degree, and
    `difference` its map. The zone map is left out at the first level, as the report opens with it.
    """

    level: StoredLevel
    row: list[str]
    share_apart: float
    difference: str
    zone_map: str
    design_values: summary.ReportTable | None
    spectra: list[str]


def level_section(themes: Themes, spectra: list[Path]) -> LevelSection:
    """The section of the level that `themes` are of. Its sheets and `spectra` must be drawn first."""
    results = themes.results
    level = results.level
    assert level
    has_values = results.cells > 0 or results.level_index == 0
    share_apart = 0.0
    difference = ""
    if level.intensity and has_values:
        values = results.finest_values("intensity_difference")
        share_apart = float((np.abs(values) > 1).sum() / max(np.isfinite(values).sum(), 1))
    if share_apart:
        difference = _picture(sheet_path(results, themes.of_finest("intensity_difference")))
    zones = themes.of_layer("zones")
    return LevelSection(
        level=level,
        row=[
            rounded(level.return_period) if level.return_period else "–",
            range_text(level.intensity),
            range_text(level.pga_rock),
            rounded(level.magnitude),
        ],
        share_apart=share_apart,
        difference=difference,
        zone_map=_picture(sheet_path(results, zones)) if zones and results.level_index else "",
        design_values=summary.zone_table(results, _DESIGN_COLUMNS, with_remarks=True),
        spectra=[_picture(path) for path in spectra],
    )


def _picture(path: Path) -> str:
    return data_address(path.read_bytes())
