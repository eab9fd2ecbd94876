"""One borehole, site or position in full."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import fft

from microzone.arrays import Floats
from microzone.columns import Columns
from microzone.fields import field_named
from microzone.fields.caveats import Caveat, caveat_of
from microzone.hazard.components import ESTIMATED_FROM, other_components
from microzone.hazard.design_spectra import code_spectrum
from microzone.hazard.level import HazardLevel
from microzone.hazard.record import Record
from microzone.notes import Notes
from microzone.outputs.place import Place
from microzone.products.analysis import Analysis
from microzone.response.bands import fourier_ratio
from microzone.response.depth import ColumnMotion
from microzone.response.equivalent_linear import sublayers
from microzone.response.methods.combined import Combined
from microzone.response.peak import LONGEST_PERIOD, SHORTEST_PERIOD
from microzone.response.site_response import SiteResponse, geometric_mean, mean_response
from microzone.response.transfer import transfer_function
from microzone.soils.names import SOILS
from microzone.study import Study
from microzone.zoning.codes import class_field

_CURVE_PERIODS = np.geomspace(SHORTEST_PERIOD, LONGEST_PERIOD, 600)
_SPECTRUM_PERIODS = np.union1d(np.geomspace(0.01, 10, 121).round(4), [0.2])


def describe_place(study: Study, title: str, column: Columns, xy: Floats) -> Place:
    """Every field of the one column that stands at `xy`, with its layers, curves and spectra."""
    analysis = study.analysis
    notes = study.territory.notes
    numbers = {name: _single_value(name, values) for name, values in analysis.evaluate(column, xy).items()}
    tables = {"column": _layer_table(column)}
    curves = {"period": _CURVE_PERIODS, "linear": _amplification(column)}

    level = analysis.level
    if level and np.isfinite(numbers["pga_rock"]):
        rock_pga = level.regional.pga(xy)
        method = analysis.method
        # The linear method would otherwise leave the layers whole, and give peaks at few depths.
        soil = sublayers(column) if method.is_linear else column
        responses = level.respond_to_each(method, soil, rock_pga, _SPECTRUM_PERIODS)
        traces = [
            method.trace(soil, response, given.motion, given.scale(rock_pga)[0])
            for response, given in zip(responses, level.motions, strict=True)
        ]
        if method.needs_records:
            ratios = [
                fourier_ratio(trace.surface, given.motion, _CURVE_PERIODS) / given.scale(rock_pga)
                for trace, given in zip(traces, level.motions, strict=True)
            ]
            curves["strain_compatible"] = geometric_mean(ratios)
        elif not method.is_linear:
            curves["strain_compatible"] = geometric_mean([_amplification(one.layers) for one in responses])
        for limit in method.limits:
            if limit.doubt and not numbers[limit.name]:
                notes.warn(
                    "The response here is provisional: {reason}. Check the soil's curves and strength, and "
                    "see the manual on choosing a method.",
                    reason=limit.doubt.reason,
                )
        mean = mean_response(responses)
        tables["spectra"] = _spectra(study, level, mean, numbers, xy)
        tables |= _peaks_by_depth(mean, traces)
        tables |= _histories(level, traces, notes)
        if isinstance(method, Combined):
            notes.assume(
                "The peaks by depth and any accelerograms are those of the equivalent-linear run alone."
            )
        numbers |= other_components(numbers["pga"], numbers["pgv"], numbers["vs30"], notes)

    tables["amplification"] = pd.DataFrame(curves)
    return Place(title, (xy[0, 0], xy[0, 1]), numbers, tables, _caveats(numbers, analysis))


def _single_value(name: str, values: np.ndarray) -> Any:
    """The one value of a field as a plain number or flag, or the name of its class."""
    value = values[0].item()
    classes = field_named(name).classes
    if classes:
        return None if np.isnan(value) else classes[int(value)]
    return value


def _caveats(numbers: dict[str, Any], analysis: Analysis) -> dict[str, Caveat]:
    """The caveat of each value that has one."""
    caveats = {}
    for name, value in numbers.items():
        flags = analysis.flags_of(ESTIMATED_FROM.get(name, name))
        false_flags = [flag for flag in flags if not numbers[flag]]
        if false_flags and not pd.isna(value):
            caveats[name] = caveat_of(field_named(name), false_flags)
    return caveats


def _amplification(column: Columns) -> Floats:
    return np.abs(transfer_function(column, 1 / _CURVE_PERIODS))[0]


def _layer_table(column: Columns) -> pd.DataFrame:
    """The soil, and then the half-space. `filled` is the share of a layer that lies below the logs."""
    soil = column.above_bedrock()
    soil_names = np.array([*SOILS, ""])[soil.soil]
    below_logs = np.clip(soil.top + soil.thickness - soil.log_depth, 0, soil.thickness)
    return pd.DataFrame(
        {
            "top": np.r_[soil.top, soil.depth],
            "bottom": np.r_[soil.top + soil.thickness, np.nan],
            "vs": np.r_[soil.vs, soil.bedrock_vs],
            "density": np.r_[soil.density, soil.bedrock_density],
            "damping": np.r_[soil.damping, soil.bedrock_damping],
            "soil": [*soil_names, "rock"],
            "filled": np.r_[below_logs / soil.thickness, ~soil.ends_on_bedrock].round(3),
        }
    )


def _spectra(
    study: Study, level: HazardLevel, response: SiteResponse, numbers: dict[str, Any], xy: Floats
) -> pd.DataFrame:
    """The spectra of the rock and of the surface, and that of each code."""
    notes = study.territory.notes
    rock = level.rock_motion(xy, _SPECTRUM_PERIODS).spectrum[0]
    spectra = {"period": _SPECTRUM_PERIODS, "rock": rock, "surface": response.surface.spectrum[0]}
    if response.spread:
        spectra["spread"] = response.spread.spectrum[0]
    for name, code in study.codes.items():
        field = class_field(name)
        spectrum = code_spectrum(code, numbers[field.name], level, xy, _SPECTRUM_PERIODS, rock)
        if spectrum is not None:
            spectra[field.name] = spectrum
        elif code.has_spectra:
            notes.warn("{code} has no spectrum for this site, and asks for a study of it.", code=name)
        if name == "armenia":
            notes.unconfirmed(
                "The Armenian spectrum has the shape of the 2006 edition, and k0 is 1 unless a factor is "
                "given under [codes]."
            )
    return pd.DataFrame(spectra)


def _peaks_by_depth(response: SiteResponse, traces: list[ColumnMotion]) -> dict[str, pd.DataFrame]:
    """The table `profile`, with the peaks at the middle of each sublayer. Bare rock has none."""
    soil = response.layers
    if soil.counts[0] == 0:
        return {}
    profile = {"depth": soil.top + soil.thickness / 2, "vs": soil.vs, "damping": soil.damping}
    profile |= {name: geometric_mean([trace.peaks[name] for trace in traces]) for name in traces[0].peaks}
    if response.stress is not None:
        profile["stress"] = response.stress
    return {"profile": pd.DataFrame(profile)}


def _histories(level: HazardLevel, traces: list[ColumnMotion], notes: Notes) -> dict[str, pd.DataFrame]:
    """For each input record, the accelerogram at the surface, and any loops of stress against strain."""
    tables = {}
    for trace, given in zip(traces, level.motions, strict=True):
        if not isinstance(given.motion, Record):
            notes.assume("Random vibration gives no accelerogram. For one, give records under [hazard].")
            continue
        acceleration = fft.irfft(trace.surface)
        times = np.arange(len(acceleration)) * given.motion.time_step
        tables[f"surface_{given.name}"] = pd.DataFrame({"time": times, "acceleration": acceleration})
        if trace.loop:
            tables[f"loops_{given.name}"] = pd.DataFrame(trace.loop._asdict())
    return tables
