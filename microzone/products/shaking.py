"""The shaking in the earthquake: peaks and spectra on rock and at the surface, and their ratios."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.field import ACCELERATIONS, RATIOS, Field, steps
from microzone.hazard.level import HazardLevel
from microzone.products.product import Product, Values
from microzone.products.setup import Setup
from microzone.response.bands import SPECTRUM_PERIODS, amplification_factors
from microzone.response.methods.method import ResponseMethod, Solver
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse
from microzone.response.surface import PeakMotions

_SPREADS = steps(0.05, 1, 0.05)
_SPREAD_MEANING = "Standard deviation of its natural logarithm among the records"


def _ratio_field(name: str, title: str) -> Field:
    return Field(name, title, "", "Surface over rock outcrop", "YlOrRd", RATIOS)


def _factor_field(name: str, title: str) -> Field:
    description = "Area under the surface spectrum over that of rock"
    return Field(name, title, "", description, "YlOrRd", RATIOS, main=True)


_PGA_ROCK = Field("pga_rock", "Rock acceleration", "g", "Peak of the input motion", "OrRd", ACCELERATIONS)
_NEAR_FAULT = Field(
    "near_fault_factor", "Near-fault factor", "", "Already included in pga_rock", "OrRd", (1.1, 1.3)
)
_PEAKS = (
    Field("pga", "Peak ground acceleration", "g", "At the surface", "OrRd", ACCELERATIONS, main=True),
    _ratio_field("pga_ratio", "Acceleration ratio"),
    Field("pgv", "Peak ground velocity", "m/s", "At the surface", "OrRd", ACCELERATIONS),
    _ratio_field("pgv_ratio", "Velocity ratio"),
    Field(
        "pgd",
        "Peak ground displacement",
        "m",
        "At the surface, less what is slower than 0.05 Hz",
        "OrRd",
        (0.005, 0.01, *ACCELERATIONS),
    ),
    _ratio_field("pgd_ratio", "Displacement ratio"),
)
_PGA_SPREAD = Field("pga_spread", "Spread of acceleration", "", _SPREAD_MEANING, "Purples", _SPREADS)
_FACTORS = (
    _factor_field("fa_01_05", "Amplification factor, 0.1–0.5 s"),
    _factor_field("fa_04_08", "Amplification factor, 0.4–0.8 s"),
    _factor_field("fa_07_11", "Amplification factor, 0.7–1.1 s"),
)
FIELDS = (_PGA_ROCK, _NEAR_FAULT, *_PEAKS, _PGA_SPREAD, *_FACTORS)


def spectral_name(period: float) -> str:
    """The name of the field of spectral acceleration at a period in s.

    >>> spectral_name(0.25), spectral_name(1)
    ('sa_0_25', 'sa_1_0')
    """
    return f"sa_{float(period)}".replace(".", "_")


def spectral_field(name: str) -> Field | None:
    """The field of a period that a project chooses, such as `sa_0_25`; None for any other name."""
    found = re.fullmatch(r"sa_(\d+)_(\d+)(_spread)?", name)
    if not found:
        return None
    whole_seconds, decimals, is_spread = found.groups()
    period = float(f"{whole_seconds}.{decimals}")
    title = f"Sa({period:g} s)"
    if is_spread:
        return Field(name, f"σ ln {title}", "", _SPREAD_MEANING, "Purples", _SPREADS)
    description = "5%-damped spectral acceleration at the surface"
    return Field(name, title, "g", description, "OrRd", (*ACCELERATIONS, 2.5, 3))


def products(setup: Setup) -> Iterator[Product]:
    """The intermediates `rock` and `response` have spectra at `SPECTRUM_PERIODS`, then at the project's."""
    level = setup.analysis.level
    if level is None:
        return
    chosen_periods = setup.project.response.periods
    periods = np.r_[SPECTRUM_PERIODS, chosen_periods]
    has_spread = len(level.motions) > 1

    yield Product(
        (_PGA_ROCK,), needs=("level", "xy"), compute=partial(_rock, periods), intermediates=("rock",)
    )
    if level.regional.faults is not None:
        yield Product((_NEAR_FAULT,), needs=("level", "xy"), compute=_near_fault)
    # The solver needs no level, so all the levels share it.
    yield Product(
        (),
        needs=("method", "soil"),
        compute=partial(_solver, setup.motions, periods),
        intermediates=("solver",),
    )
    yield Product(
        (),
        needs=("level", "solver", "xy"),
        compute=_respond,
        doubts=tuple(limit.name for limit in setup.analysis.method.limits),
        intermediates=("response",),
    )
    yield Product(_PEAKS, needs=("response", "rock"), compute=_peaks)
    if has_spread:
        yield Product((_PGA_SPREAD,), needs=("response",), compute=_pga_spread)
    for place, period in enumerate(chosen_periods, start=len(SPECTRUM_PERIODS)):
        name = spectral_name(period)
        names = (name, f"{name}_spread") if has_spread else (name,)
        fields = tuple(field for field in map(spectral_field, names) if field)
        yield Product(fields, needs=("response",), compute=partial(_spectral_ordinate, name, place))
    yield Product(_FACTORS, needs=("response", "rock"), compute=_factors)


def _rock(periods: Floats, level: HazardLevel, xy: Floats) -> dict[str, Any]:
    rock = level.rock_motion(xy, periods)
    return {"rock": rock, "pga_rock": rock.pga}


def _near_fault(level: HazardLevel, xy: Floats) -> Values:
    return {"near_fault_factor": level.regional.near_fault(xy)}


def _solver(
    motions: tuple[Motion, ...], periods: Floats, method: ResponseMethod, soil: Columns
) -> dict[str, Solver]:
    return {"solver": method.solver(soil, motions, periods)}


def _respond(level: HazardLevel, solver: Solver, xy: Floats) -> dict[str, SiteResponse]:
    return {"response": level.respond_by(solver, xy)}


def _peaks(response: SiteResponse, rock: PeakMotions) -> Values:
    surface = response.surface
    return {
        "pga": surface.pga,
        "pgv": surface.pgv,
        "pgd": surface.pgd,
        "pga_ratio": surface.pga / rock.pga,
        "pgv_ratio": surface.pgv / rock.pgv,
        "pgd_ratio": surface.pgd / rock.pgd,
    }


def _pga_spread(response: SiteResponse) -> Values:
    assert response.spread
    return {"pga_spread": response.spread.pga}


def _spectral_ordinate(name: str, place: int, response: SiteResponse) -> Values:
    values = {name: response.surface.spectrum[:, place]}
    if response.spread:
        values[f"{name}_spread"] = response.spread.spectrum[:, place]
    return values


def _factors(response: SiteResponse, rock: PeakMotions) -> Values:
    factors = amplification_factors(response.surface.spectrum, rock.spectrum)
    return {f"fa_{band}": values for band, values in factors.items()}
