"""What the ground model and its ranges assume, as notes for the reader."""

from microzone.arrays import Floats
from microzone.basis import DepthBasis, Vs30Basis
from microzone.ground.below_logs.generic import GENERIC_PROFILE, VS30_RELATION
from microzone.ground.continuation import SHALLOWEST_FOR_RELATION
from microzone.ground.estimate import ASSUMED_VS_SCATTER
from microzone.ground.geostatistics.fitting import FEWEST_FOR_FIT
from microzone.ground.geostatistics.surface import ASSUMED_THICKNESS_SCATTER
from microzone.ground.mapped import MappedGround
from microzone.ground.model import GroundModel
from microzone.ground.stratigraphy.sequence import MOST_BEDS
from microzone.ground.stratigraphy.strata import BedLayering
from microzone.notes import Notes, listing
from microzone.project.settings import Project


def note_interpolation(model: GroundModel, notes: Notes) -> None:
    """Say how the ground is filled in between the boreholes and below them."""
    logs = model.evidence.boreholes
    if isinstance(model.soil.layering, BedLayering):
        notes.assume(
            "Between boreholes the strata are interpolated, in this order from the top: {beds}.",
            beds=listing(model.soil.layering.names, MOST_BEDS),
        )
    elif logs.unit_names:
        notes.assume(
            "Between boreholes Vs is interpolated by depth, as fewer than half of the logs name all their "
            "strata, or the names follow no common order."
        )
    else:
        notes.assume("Between boreholes Vs is interpolated by depth, as the logs do not name their strata.")
    _note_elevation(model, notes)
    _note_soil_below_logs(model, notes)


def _note_elevation(model: GroundModel, notes: Notes) -> None:
    surface = model.bedrock.proven_surface
    if not (surface and surface.trial):
        return
    if surface.trial.prefers_elevation:
        template = (
            "The elevation of bedrock is kriged and taken from the terrain. At left-out points that errs by "
            "{by_elevation:.2f} in ln depth, and kriging the depth by {by_depth:.2f}."
        )
    else:
        template = (
            "The depth of bedrock is kriged. At left-out points that errs by {by_depth:.2f} in ln depth, and "
            "kriging its elevation by {by_elevation:.2f}, which is not clearly better."
        )
    notes.assume(template, **surface.trial._asdict())


def _note_soil_below_logs(model: GroundModel, notes: Notes) -> None:
    """Name each rule that continues a log, a typical column included."""
    logs = model.logs
    settings = model.evidence.bedrock.settings
    if logs.ends_on_bedrock.all():
        return
    if len(model.evidence.xy) > 1:
        notes.assume("Below the end of a log, its soil is that of the nearest logs that go deeper, if any.")
    if settings.velocity_exponent is None:
        notes.assume(
            "Below all the logs, Vs follows a generic profile ({profile}), joined to the logged soil. Its "
            "density and damping follow from its own Vs.",
            profile=GENERIC_PROFILE,
        )
    else:
        notes.assume(
            "Below all the logs, Vs grows as depth to the power {exponent:g}, but never above the bedrock's.",
            exponent=settings.velocity_exponent,
        )
    if settings.velocity_exponent is None and (logs.vs30_basis == Vs30Basis.PUBLISHED_RELATION).any():
        notes.assume(
            "Where no log goes deep enough, Vs30 is from a relation for California ({relation}).",
            relation=VS30_RELATION,
        )
    if (logs.vs30_basis == Vs30Basis.SLOPE).any():
        notes.warn(
            "No log goes below {depth:g} m, so Vs30 is taken from the slope of the terrain.",
            depth=SHALLOWEST_FOR_RELATION,
        )
    if model.soil.refused.any():
        notes.unconfirmed(
            "{count} cones met refusal, and are taken to stand on ground of Vs {vs:g} m/s down to 30 m. "
            "Set refusal_vs under [bedrock].",
            count=int(model.soil.refused.sum()),
            vs=settings.refusal_vs,
        )
    _note_generic_depths(model, notes)


def _note_generic_depths(model: GroundModel, notes: Notes) -> None:
    is_generic = model.logs.depth_basis == DepthBasis.GENERIC_PROFILE
    if not is_generic.any():
        return
    notes.warn(
        "Under {count} logs nothing in the project gives the depth of bedrock, so their period and "
        "amplification rest on a generic profile and may be off by a factor of two or more. "
        "See period_basis.",
        count=int(is_generic.sum()),
    )
    unknown_bedrock = model.evidence.bedrock.unknown_bedrock
    if unknown_bedrock:
        low, high = unknown_bedrock
        notes.assume(
            "Where nothing gives bedrock, it lies {low:g} to {high:g} m below the logs (16th to 84th "
            "percentile), as unknown_bedrock says.",
            low=low,
            high=high,
        )
    else:
        notes.unconfirmed(
            "The generic depth of bedrock lies between two Californian relations to Vs30, which differ "
            "eightfold (PySeismoSoil; Chiou & Youngs 2014). Set unknown_bedrock under [uncertainty] from the "
            "regional geology."
        )


def note_cells(ground: MappedGround, xy: Floats, project: Project, has_ranges: bool, notes: Notes) -> None:
    """Say how much of the map is too far from evidence, and what its ranges assume.

    `xy` is an even sample of the study area.
    """
    model = ground.model
    _, has_evidence = model.estimate_at(xy)
    too_far = has_evidence & (model.evidence_distance(xy) > ground.max_distance)
    if too_far.any():
        notes.warn(
            "About {share:.0%} of the area is over {limit:.0f} m from any borehole and is left as no-data. "
            "Set max_distance under [uncertainty] to change that.",
            share=max(float(too_far.mean()), 0.01),
            limit=ground.max_distance,
        )
    if not has_ranges:
        return
    if _assumes_some_scatter(model):
        notes.assume(
            "Where fewer than {count} boreholes show an error, and in typical columns, the ranges assume "
            "up to about {vs:.0%} in Vs and {depth:.0%} in depth to bedrock.",
            count=FEWEST_FOR_FIT,
            vs=ASSUMED_VS_SCATTER,
            depth=ASSUMED_THICKNESS_SCATTER,
        )
    if model.evidence.bedrock.is_everywhere or project.bedrock.points:
        notes.assume("The ranges take the depths given under [bedrock] as exact.")


def _assumes_some_scatter(model: GroundModel) -> bool:
    """Whether a covariance had too few values to be fitted, or a typical column stands in for a unit."""
    depth = model.bedrock.proven_surface
    if not model.soil.top_slowness.is_fitted or (depth and not depth.kriged.is_fitted):
        return True
    return any(model.evidence.logs.counts[log] for _, log in model.evidence.stand_ins.values())
