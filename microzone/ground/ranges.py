"""The 68% range of a result, from columns that are drawn within the errors of the ground model."""

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.ground.estimate import Estimate
from microzone.ground.model import GroundModel
from microzone.ground.realisations import draw_realisations, normal_draws
from microzone.project.uncertainty import UncertaintySettings

USUAL_REALISATIONS = 32


def realisation_count(settings: UncertaintySettings, method_is_linear: bool) -> int:
    """How many columns are drawn at each position. By default an iterated method has none, for its cost."""
    if settings.realisations is not None:
        return settings.realisations
    return USUAL_REALISATIONS if method_is_linear else 0


def draw_columns(
    estimate: Estimate, model: GroundModel, settings: UncertaintySettings, count: int
) -> Columns:
    """`count` realisations of each column of the estimate, position by position."""
    draws = normal_draws(count, settings.seed)
    evidence = model.evidence
    exponent = evidence.bedrock.settings.velocity_exponent
    return draw_realisations(estimate, model.profile_errors, draws, evidence.calibration, exponent)


def range_of(realised: Floats) -> Floats:
    """The 16th and the 84th percentile of each row, with shape (2, rows).

    Hazen's plotting position, (i − ½) / n, suits draws from the middles of strata of equal probability.
    """
    return np.percentile(realised, [16, 84], axis=1, method="hazen")
