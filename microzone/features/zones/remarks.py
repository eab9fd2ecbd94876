"""What must be said of a zone, such as why its acceleration or soil category is not that of its degree."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from microzone.hazard.level import HazardLevel
from microzone.language import translate
from microzone.notes import Notes, listing
from microzone.project.settings import Project
from microzone.zoning.relations import HIGHEST_CODE_DEGREE, LOWEST_CODE_DEGREE
from microzone.zoning.zones import whole_degrees

# Smoothing has cut off a peak if the computed spectrum is this much above the design spectrum.
_CUT_OFF = 0.1
# A zone's remark says so if this share of its cells has a higher degree.
_MANY_CELLS = 0.1
_NOTICEABLE_SCALE = 1.005
# The degrees that SP 14.13330.2018, table 4.1, adds to the regional intensity for each soil category.
_DEGREES_OF_CATEGORY = {"I": -1, "II": 0, "III": 1, "IV": 1}
_MOST_LISTED = 20

Zone = Mapping[Any, Any]


def zone_remarks(zones: pd.DataFrame, level: HazardLevel | None, project: Project) -> list[str | None]:
    """Each zone's remark, in the present language; None if there is nothing to say."""
    remarks = []
    for zone in zones.to_dict("records"):
        sentences = list(_of_evidence(zone))
        if level and pd.notna(zone["intensity"]):
            sentences += _of_degree(zone, level)
            sentences += _of_acceleration(zone, level)
            sentences += _of_category(zone, level, project)
        remarks.append(" ".join(sentences) or None)
    return remarks


def note_zones(zones: pd.DataFrame, notes: Notes) -> None:
    """Warn of the zones of one level that have no borehole, or a peak that is cut off."""
    undrilled = zones[zones["borehole_count"] == 0]
    if len(undrilled):
        notes.warn(
            "These zones, {area:.3g} km² in all, have no borehole inside, as the map shows: {names}.",
            area=undrilled["area"].sum(),
            names=listing(undrilled["zone_id"], _MOST_LISTED),
        )
    if "peak_excess" in zones and (zones["peak_excess"] > _CUT_OFF).any():
        cut_off = zones[zones["peak_excess"] > _CUT_OFF]
        notes.warn(
            "Smoothing cuts off a peak of the computed spectrum, which is up to {excess:.0%} above the "
            "design spectrum, in these zones: {names}. For a building with the period of the peak, use the "
            "computed spectrum.",
            excess=cut_off["peak_excess"].max(),
            names=listing(cut_off["zone_id"], _MOST_LISTED),
        )


def _of_evidence(zone: Zone) -> Iterator[str]:
    if pd.isna(zone["period_mean"]):
        yield translate("No mapped cell lies in the zone, so it has only the values that were adopted.")
    elif zone["borehole_count"] == 0:
        yield translate("No borehole stands in the zone.")
    if zone["share_above"] > _MANY_CELLS:
        yield translate("{share:.0%} of its cells have a higher degree.", share=zone["share_above"])


def _of_degree(zone: Zone, level: HazardLevel) -> Iterator[str]:
    if not level.regional.has_intensity and not zone.get("strain_in_range", True):
        yield translate("Cells that are strained beyond the method take at least the degree of rock.")
    if _is_changed(zone):
        yield translate(
            "Degree {degree:g} is adopted in place of the computed {computed:g}.",
            degree=zone["intensity"],
            computed=zone["degree_computed"],
        )
    if zone["intensity"] > HIGHEST_CODE_DEGREE:
        yield translate("The degree is above 9, where SP 14 ends.")
    elif zone["intensity"] < LOWEST_CODE_DEGREE:
        yield translate("The degree is below 7, where SP 14 begins.")


def _of_acceleration(zone: Zone, level: HazardLevel) -> Iterator[str]:
    if pd.isna(zone["design_pga"]):
        return
    is_adopted = pd.notna(zone.get("adopted_pga"))
    if is_adopted:
        template = "The design acceleration is adopted in place of the computed {computed:.2f} g."
        yield translate(template, computed=zone["computed_pga"])
    elif zone["spectrum_scale"] > _NOTICEABLE_SCALE:
        yield translate(
            "The computed acceleration is only {computed:.2f} g, so the design spectrum is scaled by "
            "{scale:.2f} to that of the degree.",
            computed=zone["computed_pga"],
            scale=zone["spectrum_scale"],
        )
    elif zone["design_pga"] > _NOTICEABLE_SCALE * zone["computed_pga"]:
        template = "The computed acceleration is only {computed:.2f} g, so that of rock is taken."
        yield translate(template, computed=zone["computed_pga"])

    implied = float(level.regional.acceleration_degree(zone["design_pga"]))
    if abs(implied - zone["intensity"]) > 0.5:
        yield translate("By SP 14, the design acceleration is that of degree {degree:.1f}.", degree=implied)
        # What the engineer adopted has its own reason.
        is_computed = not (is_adopted or _is_changed(zone))
        if is_computed and not level.regional.has_intensity:
            yield translate("The degree comes from the shaking by another relation, and is rounded.")
        elif is_computed and implied > zone["intensity"]:
            yield translate("The computed shaking is stronger than the increments say, and is kept.")
    if zone["peak_excess"] > _CUT_OFF:
        yield translate(
            "At {period:.2f} s the computed spectrum is {excess:.0%} above the design spectrum.",
            period=zone["excess_period"],
            excess=zone["peak_excess"],
        )


def _of_category(zone: Zone, level: HazardLevel, project: Project) -> Iterator[str]:
    category = zone.get("class_sp_14")
    if category not in _DEGREES_OF_CATEGORY:
        return
    regional = whole_degrees(np.array(zone["intensity_regional_mean"]), project.zones.round_up_from)
    expected = float(regional + _DEGREES_OF_CATEGORY[category])
    if expected == zone["intensity"]:
        return
    yield translate(
        "Soil category {category} alone would give degree {degree:g}.", category=category, degree=expected
    )
    if expected == zone.get("degree_computed"):
        return
    if not level.regional.has_intensity or project.intensity.method == "response":
        yield translate("The category goes by the top 30 m, and the degree by the computed response.")
    elif "water" in project.intensity.method and pd.notna(zone["increment_water_mean"]):
        yield translate(
            "The category goes by the top 30 m. The increment, {total:+.1f}, has {rigidity:+.1f} for the "
            "rigidity of the top {depth:g} m and {water:+.1f} for groundwater.",
            total=zone["intensity_increment_mean"],
            rigidity=zone["increment_rigidity_mean"],
            depth=project.intensity.depth,
            water=zone["increment_water_mean"],
        )
    else:
        yield translate(
            "The category goes by the top 30 m, and the increment, {total:+.1f}, by the top {depth:g} m.",
            total=zone["intensity_increment_mean"],
            depth=project.intensity.depth,
        )


def _is_changed(zone: Zone) -> bool:
    """Whether the engineer adopted another degree than the computed one."""
    computed = zone.get("degree_computed")
    return pd.notna(computed) and computed != zone["intensity"]
