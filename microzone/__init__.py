"""Seismic microzonation: boreholes and a geological map in, site-response maps out."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from microzone.version import __version__ as __version__

if TYPE_CHECKING:
    from microzone.columns import Columns as Columns
    from microzone.errors import InputError as InputError
    from microzone.hazard.record import Record as Record
    from microzone.hazard.record import read_record as read_record
    from microzone.hazard.rvt import RvtMotion as RvtMotion
    from microzone.hazard.site_response import site_response as site_response
    from microzone.response.equivalent_linear import Response as Response
    from microzone.response.equivalent_linear import equivalent_linear as equivalent_linear
    from microzone.response.periods import natural_periods as natural_periods
    from microzone.response.transfer import transfer_function as transfer_function
    from microzone.results.opening import open_results as open_results
    from microzone.results.results import Results as Results
    from microzone.runner import run as run
    from microzone.study import Study as Study
    from microzone.study import open_project as open_project

# The module of each public name. It is imported on first use, so that `microzone --help` does not wait for
# numba and GDAL.
_HOMES = {
    "Columns": "columns",
    "InputError": "errors",
    "Record": "hazard.record",
    "Response": "response.equivalent_linear",
    "Results": "results.results",
    "RvtMotion": "hazard.rvt",
    "Study": "study",
    "equivalent_linear": "response.equivalent_linear",
    "read_record": "hazard.record",
    "natural_periods": "response.periods",
    "open_project": "study",
    "open_results": "results.opening",
    "run": "runner",
    "site_response": "hazard.site_response",
    "transfer_function": "response.transfer",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'microzone' has no attribute {name!r}")
    return getattr(import_module(f"microzone.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
