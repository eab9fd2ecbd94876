"""The earthquake for which sites are checked: the worse of what the intensity and the shaking say."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.field import with_flags
from microzone.foundations.liquefiable import Earthquake
from microzone.foundations.shaking import LEAST_SEISMIC_DEGREE, SCREENING_PERIODS, whole_degree
from microzone.notes import Notes, listing
from microzone.products.analysis import Analysis
from microzone.products.liquefaction import earthquake_of
from microzone.products.product import Values
from microzone.territory.territory import Territory
from microzone.zoning.classes import SiteMeasures, classify
from microzone.zoning.codes import class_field, code_named

# The two intensities of a site are said to clash from this difference, in degrees.
_CLASH = 1.0


class DesignShaking(NamedTuple):
    """The shaking of a batch of sites.

    Attributes
    ----------
    fields
        What the layer `sites` shows of it.
    zoning
        What `check_sites` needs besides, or in place of, those fields.
    earthquake
        The computed shaking, for which liquefaction is mapped.
    """

    fields: Values
    zoning: Values
    earthquake: Earthquake


def design_shaking(
    territory: Territory, analysis: Analysis, columns: Columns, xy: Floats, has_ground: Flags
) -> DesignShaking:
    """Solve the sites' columns as the map's are, and find the intensity and acceleration to design for.

    The intensity is the greatest of the map's, that of the shaking, and the whole degree whose acceleration
    the surface reaches. The acceleration is at least that of an intensity that rests on the user's. A
    response beyond its range never lowers it under that of average soil.
    """
    level = analysis.level
    assert level
    regional = level.regional
    response = level.respond(analysis.method, columns.above_bedrock(), xy, SCREENING_PERIODS)
    # The checks need the spectrum at periods of their own, so the products are handed this response.
    wanted = ["intensity", "intensity_shaking", "pga", "response_valid"]
    if not analysis.method.is_linear:
        wanted.append("period_lengthened")
    fields = analysis.evaluate(columns, xy, with_flags(wanted, analysis.flags_of), response=response)

    pga = np.where(has_ground, response.surface.pga, np.nan)
    by_acceleration = np.floor(regional.acceleration_degree(pga))
    by_shaking = np.maximum(fields["intensity_shaking"], by_acceleration)
    intensity = np.maximum(fields["intensity"], by_shaking)
    design_pga = np.where(fields["response_valid"], pga, np.maximum(pga, regional.soil_acceleration(xy)))
    earthquake = earthquake_of(level, analysis.method, response, xy)
    earthquake = earthquake._replace(pga=np.where(has_ground, earthquake.pga, np.nan))
    design_pga = np.maximum(design_pga, earthquake.pga)
    if regional.has_intensity:
        design_pga = np.maximum(design_pga, regional.degree_acceleration(fields["intensity"]))
    fields |= {"design_intensity": intensity, "design_pga": design_pga}

    def is_doubtful(name: str) -> Flags:
        return ~np.logical_and.reduce([fields[flag] for flag in analysis.flags_of(name)])

    shaking_governs = whole_degree(by_shaking) > whole_degree(fields["intensity"])
    doubtful = is_doubtful("intensity") | (shaking_governs & is_doubtful("intensity_shaking"))
    sp_14 = code_named("sp-14", territory.project.codes)
    zoning = {
        "intensity": intensity,
        "intensity_doubtful": has_ground & doubtful,
        "spectrum": response.surface.spectrum * (design_pga / pga)[:, None],
        "category": classify(sp_14, class_field("sp-14").classes, SiteMeasures(columns)),
    }
    return DesignShaking(fields, zoning, earthquake)


def note_clashes(sites: pd.DataFrame, notes: Notes) -> None:
    """Warn of the sites at which the intensity and the computed shaking disagree enough to matter."""
    notes.assume(
        "A site is checked for the worse of its intensity and its computed shaking: design_intensity and "
        "design_pga."
    )
    matters = whole_degree(sites["design_intensity"].to_numpy(float)) >= LEAST_SEISMIC_DEGREE
    shaking_is_stronger = sites["design_intensity"] - sites["intensity"] >= _CLASH
    intensity_is_stronger = np.log2(sites["design_pga"] / sites["pga"]) >= _CLASH
    names = sites["site"][matters & (shaking_is_stronger | intensity_is_stronger)]
    if len(names):
        notes.warn(
            "The intensity and the computed shaking differ by a degree or more at {names}. Their footings "
            "are checked for the worse of the two.",
            names=listing(names),
        )
