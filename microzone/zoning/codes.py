"""The seismic codes of codes.toml, with the user's changes, and their design spectra."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from pydantic import ValidationError

from microzone.arrays import Floats
from microzone.errors import InputError, Problem
from microzone.field import Field
from microzone.project.codes import Code, CodeSettings, SiteFactors, SpectrumShape, StratigraphicFactors
from microzone.soils.names import SOILS
from microzone.zoning.class_fields import CLASS_FIELDS
from microzone.zoning.smoothing import corner_d_of

# Eurocode 8 has its second type of spectrum up to this magnitude.
_SMALL_EARTHQUAKE = 5.5
# In ASCE 7-16 and TBDY 2018 the spectrum starts at this fraction of the plateau, and the plateau at this
# fraction of the period at which it ends.
_PEAK_OVER_PLATEAU = 0.4
_PLATEAU_START = 0.2


def class_field(name: str) -> Field:
    """The field that holds a code's site class, and lists its classes from best to worst."""
    return CLASS_FIELDS[name]


def code_named(name: str, settings: CodeSettings) -> Code:
    """A code as it is published, with the changes that the project file makes to it.

    Raises
    ------
    InputError
        If the changes leave something that is not a code.
    """
    changes: Mapping[str, dict[str, Any]] = settings.changes  # type: ignore[assignment]
    entries = _merged(_published_codes()[name], changes.get(name, {}))
    try:
        code = Code.model_validate(entries)
    except ValidationError as error:
        first_error = error.errors()[0]
        entry = ".".join(map(str, first_error["loc"]))
        raise _invalid_changes(name, f"{entry}: {first_error['msg'].lower()}") from None
    _check_consistent(name, code)
    return code


def _check_consistent(name: str, code: Code) -> None:
    """Refuse a code whose entries are each well formed, but do not fit its classes or each other."""
    classes = class_field(name).classes
    named_classes = {rule.gives for rule in code.rules} | set(code.shapes) | set(code.k0)
    unknown_classes = named_classes - set(classes)
    if unknown_classes:
        raise _invalid_changes(name, f"it has no class {min(unknown_classes)}")
    unknown_soils = {soil for rule in code.rules for soil in rule.soils} - set(SOILS)
    if unknown_soils:
        raise _invalid_changes(name, f"there is no soil {min(unknown_soils)}")
    if any(len(limits) >= len(classes) for limits in code.limits.values()):
        raise _invalid_changes(name, "there are more limits than classes")
    if any(len(factors) != len(code.k0_levels) for factors in code.k0.values()):
        raise _invalid_changes(name, "k0 needs a value for each of k0_levels")


@cache
def _published_codes() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "codes.toml").read_text(encoding="utf-8"))


def _merged(published: Any, changes: Any) -> Any:
    """Tables are merged entry by entry. Anything else, a list included, is replaced whole."""
    if not (isinstance(published, dict) and isinstance(changes, dict)):
        return changes
    return published | {key: _merged(published.get(key), value) for key, value in changes.items()}


def _invalid_changes(name: str, cause: str) -> InputError:
    remedy = "Follow the form given in the manual's page on site classes"
    return InputError(Problem(f"[codes] changes to {name} are not valid ({cause})", remedy))


def shape_of(code: Code, site_class: str, magnitude: float) -> SpectrumShape | None:
    """The shape of a class's design spectrum for an earthquake, or None if the code gives it none."""
    if magnitude <= _SMALL_EARTHQUAKE and code.small_earthquake_shapes:
        return code.small_earthquake_shapes.get(site_class)
    return code.shapes.get(site_class)


def shape_from_factors(
    factors: SiteFactors, site_class: str, short: float, long: float
) -> SpectrumShape | None:
    """A class's spectrum by ASCE 7-16 or TBDY 2018, or None where the code requires a site-specific study.

    `short` and `long` are Ss and S1, the rock's spectral accelerations in g at 0.2 and 1 s. The plateau is
    Fa·Ss, and it ends at the period Fv·S1/(Fa·Ss), with Fa and Fv from tables 11.4-1 and 11.4-2. The
    shape's `factor` is in g. The code's factor of 2/3 for design is not applied.
    """
    fa = _site_factor(short, factors.short_levels, factors.short.get(site_class, []))
    fv = _site_factor(long, factors.long_levels, factors.long.get(site_class, []))
    if fa is None or fv is None:
        return None
    plateau = short * fa
    plateau_end = long * fv / plateau
    corners = [_PLATEAU_START * plateau_end, plateau_end]
    if factors.long_corner:
        corners.append(factors.long_corner)
    return SpectrumShape(factor=_PEAK_OVER_PLATEAU * plateau, corners=corners)


def shape_from_stratigraphy(
    factors: StratigraphicFactors, site_class: str, rock: SpectrumShape
) -> SpectrumShape | None:
    """A class's spectrum in g by NTC 2018, 3.2.3.2.1, on level ground; None where it requires a study.

    `rock` is the smoothed spectrum of rock in g, which gives a_g, F0 and T_C*.
    """
    if site_class not in factors.amplitude or site_class not in factors.corner:
        return None
    plateau = factors.rock_plateau or rock.plateau
    rock_corner = factors.rock_corner or rock.corners[1]
    constant, slope, least, greatest = factors.amplitude[site_class]
    amplitude = float(np.clip(constant - slope * plateau * rock.factor, least, greatest))
    coefficient, exponent = factors.corner[site_class]
    corner_c = coefficient * rock_corner ** (1 - exponent)
    corners = [corner_c / 3, corner_c, corner_d_of(rock.factor)]
    return SpectrumShape(factor=amplitude * rock.factor, plateau=plateau, corners=corners)


def _site_factor(rock_acceleration: float, levels: list[float], row: list[float]) -> float | None:
    """Interpolate in a row of site factors. A row that ends early has none beyond its last level."""
    row = row[: len(levels)]
    if not row:
        return None
    levels_of_row = levels[: len(row)]
    if len(row) < len(levels) and rock_acceleration > levels_of_row[-1]:
        return None
    return np.interp(rock_acceleration, levels_of_row, row)


def design_spectrum(shape: SpectrumShape, periods: Floats) -> Floats:
    """A design spectrum at periods T in s, for a regional acceleration of 1.

    With the corners TB, TC and TD, n = `shape.fall` and F = `shape.plateau`, it is `shape.factor` times

        1 + (F − 1)·T/TB            up to TB,
        F                           up to TC,
        F·(TC/T)ⁿ                   up to TD, and
        F·(TC/TD)ⁿ·(TD/T)²          beyond it,

    none of them taken below `shape.floor`. With n = 1 and F = 2.5 this is the elastic spectrum of
    EN 1998-1:2004. In NZS 1170.5, n becomes 1 at the `velocity_corner`.
    """
    # A corner that a code does not have is never reached.
    corner_b, corner_c, corner_d = [*shape.corners, np.inf, np.inf][:3]
    velocity_corner = shape.velocity_corner or corner_d
    rise = 1 + (shape.plateau - 1) * np.minimum(periods / corner_b, 1)
    fall = np.maximum(periods / corner_c, 1) ** -shape.fall
    fall *= np.maximum(periods / velocity_corner, 1) ** (shape.fall - 1)
    fall /= np.maximum(periods / corner_d, 1)
    return shape.factor * np.maximum(rise * fall, shape.floor)
