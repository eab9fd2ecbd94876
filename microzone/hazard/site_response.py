"""The response of any columns to any motions by any method, with no project."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from microzone.columns import Columns
from microzone.hazard.method import chosen_curves
from microzone.hazard.rvt import RvtMotion
from microzone.hazard.synthetic import synthetic_records
from microzone.notes import Notes
from microzone.project.shaking import ResponseSettings
from microzone.response.curves import OTHER_SOIL
from microzone.response.equivalent_linear import Response, checked_periods, peak_strains, sublayers
from microzone.response.methods import RESPONSE_METHODS
from microzone.response.methods.method import ResponseMethod
from microzone.response.motion import Motion
from microzone.response.site_response import SiteResponse, mean_response
from microzone.response.strength import shear_modulus
from microzone.response.sublayers import on_rigid_base


def site_response(
    columns: Columns,
    motion: Motion | Sequence[Motion],
    periods: ArrayLike = (),
    method: str = "combined",
    curves: Mapping[str, str] | str | PathLike | None = None,
    within: ArrayLike | None = None,
) -> Response:
    """The response of every column to a motion, or its geometric mean over several.

    Parameters
    ----------
    motion
        A `Record` or an `RvtMotion` of a rock outcrop, or a list of them. For the nonlinear method, an
        `RvtMotion` is replaced by synthetic records that have its spectrum.
    periods
        Of the response spectrum, in s.
    method
        "linear", "equivalent-linear", "combined" or "nonlinear".
    curves
        The name of published curves for each soil or unit, such as `{"clay": "vucetic-dobry"}`; one name for
        all the soil; or a table of curves, as in a project. Default: Darendeli's, and Menq's for gravel.
    within
        A depth in m, or one for each column, at which the motion was recorded inside the ground.

    Raises
    ------
    InputError
        For an unknown name of curves, soil or unit. The message lists the known ones.

    Examples
    --------
    >>> import pandas as pd
    >>> import microzone as mz
    >>> table = pd.DataFrame({"borehole": "A", "thickness": [30, None], "vs": [200, 1000]})
    >>> motion = mz.RvtMotion([0.2, 1, 5, 20], [0.005, 0.02, 0.02, 0.002], duration=8)
    >>> response = site_response(Columns.from_table(table), motion, [0.2, 1.0], method="combined")
    >>> response.valid, response.spectrum.shape
    (array([ True]), (1, 2))
    """
    seconds = checked_periods(periods)
    solver = _method_named(method, curves, columns)
    motions = [motion] if isinstance(motion, Motion) else list(motion)
    if not motions or not all(isinstance(one, Motion) for one in motions):
        raise ValueError("motion must be a Record or an RvtMotion, or a list of them")
    if within is not None:
        columns = on_rigid_base(columns, within)

    by_motion = [_respond(solver, columns, one, seconds) for one in motions]
    response = mean_response(by_motion)
    valid = np.logical_and.reduce([solver.holds(one) for one in by_motion])
    assert response.strain is not None
    return Response(*response.surface, response.converged, response.layers, response.strain, valid)


def _method_named(
    name: str, curves: Mapping[str, str] | str | PathLike | None, columns: Columns
) -> ResponseMethod:
    if name not in RESPONSE_METHODS:
        raise ValueError(f"method must be {' or '.join(map(repr, RESPONSE_METHODS))}")
    choice: Mapping[str, str] | Path
    if curves is None or isinstance(curves, Mapping):
        choice = curves or {}
    elif isinstance(curves, str) and not Path(curves).suffix:
        choice = {OTHER_SOIL: curves}
    else:
        choice = Path(curves)
    return RESPONSE_METHODS[name](ResponseSettings(), chosen_curves(choice, columns.unit_names, Notes()))


def _respond(method: ResponseMethod, columns: Columns, motion: Motion, periods: np.ndarray) -> SiteResponse:
    """The response to one motion, with strains even by the linear method."""
    unscaled = np.ones(len(columns))
    if method.needs_records and isinstance(motion, RvtMotion):
        records = synthetic_records(motion, motion.spectrum)
        return mean_response([method.solve(columns, record, periods, unscaled) for record in records])
    response = method.solve(columns, motion, periods, unscaled)
    if not method.is_linear:
        return response
    layers = sublayers(columns)
    strain = peak_strains(layers.medium, np.arange(len(layers)), motion)
    return replace(response, layers=layers, strain=strain, stress=shear_modulus(layers) * strain)
