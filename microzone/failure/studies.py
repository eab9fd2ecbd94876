"""Which mapped ground requires a study, and why. No such ground is called unbuildable."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.failure.special_ground import COLLAPSE_TYPES, LEAST_DEPOSIT
from microzone.project.settings import Project
from microzone.zoning.relations import LOWEST_CODE_DEGREE

# Untested soil that can liquefy counts from this thickness in m, and a slope in rock from this angle in
# degrees. Both are our own limits.
_LEAST_UNTESTED = 1.0
_STEEP_ROCK = 30.0


class StudyRule(NamedTuple):
    """Ground requires a study of the `hazard` where `holds` is true of the `fields`.

    `reason` is a sentence, into which `limit` goes.
    """

    hazard: str
    reason: str
    limit: float
    fields: tuple[str, ...]
    holds: Callable[..., Flags]

    def applied_to(self, values: Mapping[str, Floats]) -> Flags:
        """Where the rule holds, given the fields by name as the rasters hold them."""
        return self.holds(*(values[name] for name in self.fields))


def study_rules(project: Project, mapped_fields: Collection[str]) -> list[StudyRule]:
    """The rules whose fields the study maps."""
    rules = [*_of_liquefaction(project), *_of_slopes(project), *_of_special_ground(project)]
    return [rule for rule in rules if all(name in mapped_fields for name in rule.fields)]


def surface_offset(magnitude: Floats) -> Floats:
    """The largest offset of a fault at the surface, in m: lg u = 0.55·M − 3.7 (Khachiyan 2001, 2.12).

    >>> surface_offset(np.array([8.5])).round(1).tolist()
    [9.4]
    """
    return 10 ** (0.55 * magnitude - 3.7)


def _of_liquefaction(project: Project) -> list[StudyRule]:
    limit = project.ground_failure.liquefaction_index
    return [
        StudyRule(
            "liquefaction",
            "The liquefaction index is above {limit:g}.",
            limit,
            ("liquefaction_index",),
            lambda index: index > limit,
        ),
        StudyRule(
            "liquefaction",
            "The logs describe soil that may liquefy, and no penetration test nearby clears it.",
            _LEAST_UNTESTED,
            ("liquefaction_untested", "intensity"),
            lambda thickness, intensity: (
                (thickness >= _LEAST_UNTESTED) & (intensity >= LOWEST_CODE_DEGREE - 0.5)
            ),
        ),
    ]


def _of_slopes(project: Project) -> list[StudyRule]:
    limit = project.ground_failure.displacement
    steep = project.terrain.steep_slope if project.terrain else 0
    return [
        StudyRule(
            "slope",
            "The slope is unstable even with no earthquake.",
            1,
            ("slope_safety",),
            lambda safety: safety <= 1,
        ),
        StudyRule(
            "slope",
            "The slope slides by over {limit:g} m in the earthquake.",
            limit,
            ("newmark_displacement", "slope_safety"),
            lambda displacement, safety: (displacement > limit) & (safety > 1),
        ),
        StudyRule(
            "slope",
            "The slope is over {limit:g}°, and the strength of its soil or its water table is not known.",
            steep,
            ("slope", "slope_complete"),
            lambda slope, is_complete: (slope > steep) & (is_complete == 0),
        ),
        StudyRule(
            "slope",
            "The slope is over {limit:g}° and in rock, which the screen does not cover.",
            _STEEP_ROCK,
            ("slope", "slope_safety", "slope_complete"),
            lambda slope, safety, is_complete: (slope > _STEEP_ROCK) & np.isnan(safety) & (is_complete == 1),
        ),
    ]


def _of_special_ground(project: Project) -> list[StudyRule]:
    least_fill = project.ground_failure.fill_thickness

    def of_type(name: str, reason: str) -> StudyRule:
        return StudyRule(
            "collapse", reason, 0, ("collapse_type",), lambda kind: kind == COLLAPSE_TYPES.index(name)
        )

    return [
        of_type("II", "Type II: the ground collapses by over 5 cm under its own weight when it is soaked."),
        of_type("I", "Type I: the ground collapses under load when it is soaked."),
        of_type("not tested", "The logs describe loess or collapsible soil, and it was not tested."),
        StudyRule(
            "organic",
            "Peat or organic soil is {limit:g} m thick or more.",
            LEAST_DEPOSIT,
            ("organic_thickness",),
            lambda thickness: thickness >= LEAST_DEPOSIT,
        ),
        StudyRule(
            "organic",
            "Fill is {limit:g} m thick or more.",
            least_fill,
            ("fill_thickness",),
            lambda thickness: thickness >= least_fill,
        ),
    ]
