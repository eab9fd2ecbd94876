"""What the results record of each hazard level, and the warnings that each level's maps call for."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.hazard.level import HazardLevel
from microzone.names import plain_name
from microzone.notes import Notes
from microzone.products.analysis import Analysis
from microzone.results.levels import StoredLevel
from microzone.results.results import Results
from microzone.territory.area import even_positions
from microzone.territory.territory import Territory
from microzone.zoning.relations import chosen_relation


def level_records(territory: Territory, analysis: Analysis) -> list[dict[str, Any]]:
    """The entries of `levels` in run.json."""
    xy = even_positions(territory.area) if territory.grid else territory.evidence.xy
    relation = chosen_relation(territory.project.intensity).source
    return [asdict(_stored_level(level, xy, relation, analysis)) for level in analysis.levels]


def note_levels(results: Results, analysis: Analysis) -> None:
    """Warn of how much of each level's map lies beyond a limit, or has two intensities that disagree."""
    if not results.levels:
        return
    # Without rasters, only the first level has values.
    mapped = results.at_each_level if results.cells else [results]
    notes_by_level = {name: Notes() for name in results.level_names}
    for of_level, notes in zip(mapped, notes_by_level.values(), strict=False):
        _note_method_limits(of_level, analysis, notes)
        _note_intensities(of_level, notes)
    results.notes.add_of_levels(notes_by_level)
    if len(results.levels) > 1:
        results.notes.assume(
            "Zones are drawn at level {name}, and the other layers have its values. zone_levels and "
            "borehole_levels give every level.",
            name=results.levels[0].name,
        )
        if not results.cells:
            results.notes.warn(
                "With no grid, the further hazard levels are only in the table borehole_levels."
            )


def _stored_level(level: HazardLevel, xy: Floats, relation: str, analysis: Analysis) -> StoredLevel:
    regional = level.regional
    return StoredLevel(
        name=level.name,
        folder=level.folder,
        return_period=level.return_period,
        magnitude=level.magnitude,
        intensity=_ends(regional.intensity(xy)) if regional.has_intensity else None,
        pga_rock=_ends(regional.pga(xy)),
        relation=relation,
        flags={plain_name(name): _plain(analysis.flags_of(name)) for name in analysis.fields_of_level(level)},
    )


def _plain(names: Iterable[str]) -> list[str]:
    return [plain_name(name) for name in names]


def _ends(values: Floats) -> list[float] | None:
    known = values[np.isfinite(values)]
    return [round(float(known.min()), 4), round(float(known.max()), 4)] if len(known) else None


def _share(results: Results, chosen: np.ndarray) -> float:
    """The share of the shaken values that are chosen."""
    is_shaken = np.isfinite(results.finest_values("pga_rock"))
    return float((is_shaken & chosen).sum() / max(is_shaken.sum(), 1))


def _note_method_limits(results: Results, analysis: Analysis, notes: Notes) -> None:
    limits = [limit.name for limit in analysis.method.limits]
    share_beyond = {name: _share(results, results.finest_values(name) == 0) for name in limits}
    analysis.method.note_limits(share_beyond, notes)


def _note_intensities(results: Results, notes: Notes) -> None:
    above_code = _share(results, results.finest_values("degree_in_code") == 0)
    if above_code:
        notes.warn(
            "{share:.0%} of the results are above degree 9, where SP 14 ends: see degree_in_code.",
            share=max(above_code, 0.01),
        )
    above_relation = _share(results, results.finest_values("within_relation") == 0)
    if above_relation:
        notes.warn(
            "In {share:.0%} of the results, intensity_shaking is beyond the range of its relation: see "
            "within_relation.",
            share=max(above_relation, 0.01),
        )
    if not results.depends_on_level("intensity_difference"):
        return
    difference = results.finest_values("intensity_difference")
    stronger = _share(results, difference > 1)
    if stronger:
        notes.warn(
            "In {share:.0%} of the results, the computed shaking is over a degree stronger than the "
            "intensity by increments, which counts. The degree may be too low there: see "
            "intensity_difference.",
            share=max(stronger, 0.01),
        )
    weaker = _share(results, difference < -1)
    if weaker:
        notes.warn(
            "In {share:.0%} of the results, the computed shaking is over a degree weaker than the intensity "
            "by increments, which counts. There pga and liquefaction understate the degree: see "
            "intensity_difference.",
            share=max(weaker, 0.01),
        )
