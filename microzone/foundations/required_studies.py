"""A site on ground that requires a study, and whether its own checks answer the hazard."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from microzone.arrays import Flags
from microzone.checks import Check, open_question


class MappedHazards(NamedTuple):
    """What the map of ground failure says of a batch of sites.

    Attributes
    ----------
    studies
        For each hazard, the sites that reach into ground which requires its study.
    has_own_log
        The sites that name a borehole.
    beyond_soundings
        The other sites, where the map has no full assessment of liquefaction.
    """

    studies: Mapping[str, Flags]
    has_own_log: Flags
    beyond_soundings: Flags

    @classmethod
    def none(cls, count: int) -> "MappedHazards":
        """For sites that stand on their own logs, with no map around them."""
        return cls({}, np.ones(count, bool), np.zeros(count, bool))


def check_required_studies(hazards: MappedHazards, checks: list[Check]) -> Check:
    """Leave a site open for each hazard that its own checks do not answer.

    Interpolated ground blends a loose sand or a peat away, so only the site's own log can answer for those.
    No check of a footing answers for a slope, a fault, or a hazard of the user's.
    """
    # A check that applies either answers its hazard, or itself keeps the site from passing.
    applies = {check.name: check.applies for check in checks}
    is_answered = {
        "liquefaction": hazards.has_own_log & applies["liquefaction"],
        "collapse": hazards.has_own_log | applies["collapse"],
        "organic": hazards.has_own_log,
    }
    count = len(hazards.has_own_log)
    needs_log = np.zeros(count, bool)
    needs_study = np.zeros(count, bool)
    details = np.full(count, "", object)
    for name in sorted(hazards.studies):
        is_open = hazards.studies[name] & ~is_answered.get(name, np.zeros(count, bool))
        if name in is_answered:
            needs_log |= is_open
        else:
            needs_study |= is_open
        details[is_open] += f" [{name}]"

    gaps = {
        "The map requires a study here; drill and test a borehole at the site, and name it in its row.": (
            needs_log
        ),
        "The map requires a study here that no check of a footing replaces.": needs_study,
    }
    scope = "ground that requires a study, of a hazard that the site's own checks do not answer"
    check = open_question("required_studies", "Required studies", "Our own rule", scope, gaps, count)
    return replace(check, details=details)
