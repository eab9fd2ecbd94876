"""What the checks of all sites take for granted, as notes for the reader."""

from microzone.foundations.footings import Footings
from microzone.notes import Notes
from microzone.project.foundations import FoundationSettings


def note_site_assumptions(
    footings: Footings, settings: FoundationSettings, has_hazard: bool, notes: Notes
) -> None:
    """Record the defaults of the checks, and the unconfirmed coefficients that these footings will meet."""
    notes.assume(
        "Unless the site table says otherwise, a structure is flexible and of responsibility level II, "
        "with no basement and no surcharge. Footing and backfill weigh 20 kN/m³."
    )
    notes.assume(
        "Under a footing, all soil below the water table is buoyant, the reloading modulus is five times the "
        "modulus unless given, and tested strengths serve both limit states unless phi_1 and cohesion_1 "
        "are given."
    )
    notes.assume(
        "A building resonates if its period is within a ratio of {margin:g} of one of the ground's. Unless "
        "given, its period is {period:g} s a storey, and a storey is 3 m.",
        margin=settings.resonance_margin,
        period=settings.storey_period,
    )
    if not footings.has("load").any():
        return
    notes.unconfirmed(
        "The factor of {factor:g} on a weight that holds a footing down, and the least undrained strength of "
        "firm and stiff soil. Set holding_factor, and give undrained_strength.",
        factor=settings.holding_factor,
    )
    if not footings.has("settlement_limit").all():
        notes.unconfirmed(
            "The limit settlements and tilts of SP 22 appendix D. Give settlement_limit and tilt_limit to "
            "use others."
        )
    if has_hazard:
        notes.unconfirmed(
            "The seismic checks of footings, by SP 22 6.12 or Eurocode 8 annex F. Their coefficients can be "
            "set under [foundations]."
        )
