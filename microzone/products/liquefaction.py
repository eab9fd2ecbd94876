"""Liquefaction in the earthquake, and the lateral spread that follows from it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.failure.soundings import Findings, findings_of, liquefaction_between, untested_thickness
from microzone.failure.spreading import (
    FreeFaces,
    SpreadingSoil,
    free_face_ratio,
    lateral_spread,
    spreading_soil,
)
from microzone.field import NOT_ASSESSED, Doubt, Field, flag
from microzone.foundations.design_strata import DesignStrata
from microzone.foundations.liquefiable import ASSESSED_DEPTH, Earthquake, assess_liquefaction
from microzone.foundations.soils import Soils
from microzone.ground.model import GroundModel
from microzone.ground.near_logs import LogFinder
from microzone.ground.terrain import ground_slope
from microzone.hazard.level import HazardLevel
from microzone.products.product import Once, Product, Values
from microzone.products.setup import Setup
from microzone.response.methods.method import ResponseMethod
from microzone.response.site_response import SiteResponse

# The slope of a plain is measured this far to either side, in m, as heights often come in whole metres.
_PLAIN_DISTANCE = 100.0
_LIQUEFACTION = (
    Field(
        "liquefaction_index",
        "Liquefaction potential index",
        "",
        "Iwasaki's index over the top 20 m: above 5 is high, above 15 very high",
        "YlOrRd",
        (0.1, 2, 5, 15, 30),
        main=True,
        lower_bound_unless="liquefaction_complete",
        missing=NOT_ASSESSED,
    ),
    Field(
        "liquefaction_settlement",
        "Settlement after liquefaction",
        "m",
        "Of level ground with no building, as the top 20 m reconsolidates",
        "YlOrRd",
        (0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.5),
        lower_bound_unless="liquefaction_complete",
        missing=NOT_ASSESSED,
    ),
    flag(
        "liquefaction_complete",
        "Liquefaction fully assessed",
        "False where part of the top 20 m has no penetration test, so the index is only a lower bound",
        Doubt("part of the top 20 m not assessed"),
    ),
)
_SIMPLIFIED = flag(
    "liquefaction_simplified",
    "Demand by the simplified procedure",
    "True where the response is beyond its method, so the demand is at least that of the rock acceleration",
)
_UNTESTED = Field(
    "liquefaction_untested",
    "Untested soil that may liquefy",
    "m",
    "Its thickness in the top 20 m of the logs around; 0 where soundings assess all that depth",
    "YlOrBr",
    (1, 2, 5, 10),
)
_SPREAD = (
    Field(
        "lateral_spread",
        "Lateral spread",
        "m",
        "By Youd et al. (2002), on sloping ground or towards a free face; unconfirmed",
        "YlOrRd",
        (0.01, 0.1, 0.3, 1, 3),
        main=True,
        missing=NOT_ASSESSED,
    ),
    flag(
        "spread_valid",
        "Spread within the relation",
        "False where the earthquake, the ground or the result is unlike the relation's case histories",
        Doubt("outside the range of the relation", status="Extrapolated"),
    ),
)
FIELDS = (*_LIQUEFACTION, _SIMPLIFIED, _UNTESTED, *_SPREAD)


class _Soundings(NamedTuple):
    """What the logs show in one earthquake, each with the finder of the logs that show it."""

    findings: Findings
    finder: LogFinder
    is_simplified: Floats
    spreading: SpreadingSoil
    spreading_finder: LogFinder


def products(setup: Setup) -> Iterator[Product]:
    """A log is assessed by itself, and a position on the map takes the findings of the logs around it."""
    if setup.analysis.level is None:
        return
    logs = setup.evidence.logs
    soils = _top_soils(logs)
    # The strongest shaking shows which logs could ever be assessed, or could ever spread.
    with np.errstate(all="ignore"):
        trial = assess_liquefaction(soils, Earthquake(magnitude=7.5, pga=np.ones(len(logs))))
        shown = findings_of(soils, trial)
    is_mapped = bool(len(trial.column) or (shown.is_tested.all(axis=1) & ~np.isnan(logs.water_depth)).any())
    if is_mapped:
        yield from _liquefaction_products(
            setup, setup.log_finder(shown.severity), spreading_soil(soils, trial)
        )

    with np.errstate(all="ignore"):
        untested = untested_thickness(soils)
    if (untested > 0).any():
        finder = setup.log_finder(untested)
        needs = ("xy", "columns", "model", *(["liquefaction_complete"] if is_mapped else []))
        yield Product((_UNTESTED,), needs, compute=partial(_untested, finder))


def earthquake_of(
    level: HazardLevel, method: ResponseMethod, response: SiteResponse, xy: Floats
) -> Earthquake:
    """The shaking that ground failure is assessed for.

    A response beyond its method loses the shaking. There the acceleration is at least that of rock.
    """
    is_beyond = ~method.holds(response)
    pga = np.where(is_beyond, np.fmax(response.surface.pga, level.regional.pga(xy)), response.surface.pga)
    return Earthquake(level.magnitude, pga, response.layers, response.stress, is_beyond)


def _liquefaction_products(
    setup: Setup, finder: LogFinder, trial_spreading: SpreadingSoil
) -> Iterator[Product]:
    setup.notes.assume(
        "Liquefaction is assessed to 20 m from CPT, else SPT, else measured Vs, which gives only a lower "
        "bound. Soil with no fines content is taken as clean sand. A log speaks for its own geological unit "
        "within {distance:.0f} m, and other ground is not assessed. Set max_distance under [ground_failure].",
        distance=finder.range,
    )
    fields = (*_LIQUEFACTION, _SIMPLIFIED) if setup.analysis.method.limits else _LIQUEFACTION
    needs = ("columns", "xy", "level", "method")
    yield Product(fields, (*needs, "response"), compute=_of_logs, doubts=("liquefaction_complete",))
    soundings = Once(partial(_assess_soundings, finder.cell_size, finder.max_distance))
    yield Product(fields, (*needs, "model"), compute=partial(_on_map, soundings), is_for_map=True)

    faces = setup.free_faces
    if (setup.project.terrain or faces) and (trial_spreading.factor > 0).any():
        setup.notes.unconfirmed(
            "Lateral spread is by Youd et al. (2002), whose units and range were not checked against the "
            "paper. With no grain_size, a sand's grade gives it. With no distance or epicentre, the distance "
            "is that at which the magnitude gives the rock acceleration."
        )
        yield Product(
            _SPREAD,
            needs=("xy", "level", "method", "model", "liquefaction_index"),
            compute=partial(_spread, soundings, faces),
            doubts=("spread_valid",),
        )


@np.errstate(all="ignore")
def _top_soils(columns: Columns) -> Soils:
    return Soils(DesignStrata(columns, ASSESSED_DEPTH + 1))


@np.errstate(all="ignore")
def _of_logs(
    columns: Columns, xy: Floats, level: HazardLevel, method: ResponseMethod, response: SiteResponse
) -> Values:
    soils = _top_soils(columns)
    found = assess_liquefaction(soils, earthquake_of(level, method, response, xy))
    return {
        "liquefaction_index": found.index,
        "liquefaction_settlement": found.settlement,
        "liquefaction_complete": np.all(findings_of(soils, found).is_tested, axis=1),
        "liquefaction_simplified": ~method.holds(response),
    }


@np.errstate(all="ignore")
def _assess_soundings(
    cell_size: float | None,
    max_distance: float | None,
    model: GroundModel,
    level: HazardLevel,
    method: ResponseMethod,
) -> _Soundings:
    """Assess every log as the layer `boreholes` does, each in its own shaking."""
    xy = model.evidence.log_positions
    response = level.respond(method, model.logs.above_bedrock(), xy, periods=np.empty(0))
    soils = _top_soils(model.logs)
    earthquake = earthquake_of(level, method, response, xy)
    found = assess_liquefaction(soils, earthquake)
    findings = findings_of(soils, found)
    # A log beyond the edge of a hazard raster is not shaken, and shows nothing.
    is_shaken = np.isfinite(earthquake.pga)
    finder = LogFinder(
        model.evidence, np.where(is_shaken, findings.severity, np.nan), cell_size, max_distance
    )
    spreading = spreading_soil(soils, found)
    spreading_finder = replace(finder, severity=spreading.factor, max_distance=finder.range)
    return _Soundings(findings, finder, (~method.holds(response)).astype(float), spreading, spreading_finder)


def _on_map(
    soundings: Once[_Soundings],
    columns: Columns,
    xy: Floats,
    level: HazardLevel,
    method: ResponseMethod,
    model: GroundModel,
) -> Values:
    assessed = soundings(model, level, method)
    near = assessed.finder.around(xy)
    fields = liquefaction_between(assessed.findings, near, columns)
    is_unshaken = np.isnan(level.regional.pga(xy))
    for name in ("liquefaction_index", "liquefaction_settlement"):
        fields[name][is_unshaken] = np.nan
    return fields | {"liquefaction_simplified": near.of_nearest(assessed.is_simplified) == 1}


def _untested(
    finder: LogFinder, xy: Floats, columns: Columns, model: GroundModel, **assessed: Floats
) -> Values:
    thickness = np.minimum(finder.around(xy).mean(finder.severity), columns.bedrock_depth)
    return {"liquefaction_untested": np.where(assessed.get("liquefaction_complete", False), 0, thickness)}


@np.errstate(all="ignore")
def _spread(
    soundings: Once[_Soundings],
    faces: FreeFaces | None,
    xy: Floats,
    level: HazardLevel,
    method: ResponseMethod,
    model: GroundModel,
    liquefaction_index: Floats,
) -> Values:
    assessed = soundings(model, level, method)
    near = assessed.spreading_finder.around(xy)
    soil_factor = np.where(liquefaction_index == 0, 0, near.mean(assessed.spreading.factor))
    elevation = model.evidence.elevation
    unknown = np.full(len(xy), np.nan)
    slope = 100 * np.tan(np.radians(ground_slope(xy, elevation, _PLAIN_DISTANCE))) if elevation else unknown
    ratio = free_face_ratio(faces, xy) if faces else unknown
    displacement, is_in_range = lateral_spread(soil_factor, level.magnitude, level.distance(xy), slope, ratio)
    has_odd_soil = near.mean((~assessed.spreading.is_in_range).astype(float)) > 0.5
    return {
        "lateral_spread": displacement,
        "spread_valid": is_in_range & ~(has_odd_soil & (displacement > 0)),
    }
