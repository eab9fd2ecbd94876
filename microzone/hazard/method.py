"""The method by which a project's ground responds to its earthquake, with the user's soil curves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from microzone.errors import InputError, Problem, refuse
from microzone.inputs.dynamics import read_curves
from microzone.notes import Notes, listing
from microzone.project.settings import invalid_setting
from microzone.response.curves import OTHER_SOIL, CurveTable, SoilCurves
from microzone.response.methods import RESPONSE_METHODS
from microzone.response.methods.method import ResponseMethod
from microzone.response.published import find_published, published_curves
from microzone.soils.names import SOILS
from microzone.territory.territory import Territory


def load_response_method(territory: Territory) -> ResponseMethod:
    """The method that [response] names."""
    settings = territory.project.response
    if settings.method not in RESPONSE_METHODS:
        remedy = f"It should be {' or '.join(map(repr, RESPONSE_METHODS))}"
        raise InputError(invalid_setting(territory.path, "response", "method", settings.method, remedy))
    method = RESPONSE_METHODS[settings.method]
    if method.is_linear or settings.curves is None:
        return method(settings, {})
    try:
        return method(
            settings, chosen_curves(settings.curves, territory.evidence.logs.unit_names, territory.notes)
        )
    except InputError as error:
        if isinstance(settings.curves, Path):
            raise
        setting = invalid_setting(territory.path, "response", "curves", settings.curves, "")
        raise InputError(
            *(replace(one, file=setting.file, row=setting.row) for one in error.problems)
        ) from None


def chosen_curves(
    choice: Mapping[str, str] | Path, units: Sequence[str], notes: Notes
) -> dict[str, SoilCurves]:
    """The curves in a table, or the published ones that are named, by the unit or soil that they are for."""
    curves: dict[str, SoilCurves]
    if isinstance(choice, Path):
        curves = {name: CurveTable(*values) for name, values in read_curves(choice, notes).items()}
    else:
        curves = {name: _published(name, wanted, notes) for name, wanted in choice.items()}
    known = (*units, *SOILS, OTHER_SOIL)
    known_in_any_case = {name.casefold() for name in known}
    file = str(choice) if isinstance(choice, Path) else ""
    refuse(
        Problem(f"{name} is neither a unit nor a soil", f"Use one of {listing(known, 30)}", file)
        for name in curves
        if name.casefold() not in known_in_any_case
    )
    return curves


def _published(soil: str, name: str, notes: Notes) -> SoilCurves:
    found = find_published(name)
    if found is None:
        remedy = f"Use one of {', '.join(published_curves())}"
        raise InputError(Problem(f'no published curves are named "{name}"', remedy))
    notes.assume(
        "The curves of {soil} are those of {credit}, as pyStrata tabulates them.",
        soil=soil,
        credit=found.credit,
    )
    return found.curves
