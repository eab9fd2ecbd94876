"""The stations of a project, read and processed."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from microzone.arrays import Flags, Floats, Integers
from microzone.errors import InputError, Problem
from microzone.features.stations.readings import HV, RATIO, Reading, method_of, take_reading
from microzone.ground.evidence import Evidence
from microzone.inputs.files import matching_files
from microzone.inputs.stations import Station, read_stations
from microzone.inputs.waveforms import needs_obspy, require_obspy
from microzone.measurements import peaks
from microzone.measurements.bedrock import MeasuredPeriods
from microzone.measurements.calibration import DepthPeriodLaw, PeriodsOverBedrock, calibrate
from microzone.measurements.increments import BANDS
from microzone.notes import Notes, listing
from microzone.project.measurements import MeasurementSettings
from microzone.territory.territory import Territory

# Nearer to the area than this many metres, a station still tells of it.
_NEAR = 2000.0


@dataclass(frozen=True)
class Survey:
    """The stations of a project.

    `layer` has a row for each of the `readings`. `evidence` is what was known of the ground without them,
    and `borehole_names` go with its logs. `pairs` are the stations over bedrock of a known depth, which are
    the rows `paired_stations`, and `law` is fitted to them.
    """

    settings: MeasurementSettings
    readings: list[Reading]
    layer: gpd.GeoDataFrame
    evidence: Evidence
    borehole_names: np.ndarray
    pairs: PeriodsOverBedrock | None = None
    paired_stations: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    law: DepthPeriodLaw | None = None

    @property
    def xy(self) -> Floats:
        """Where the stations stand."""
        return shapely.get_coordinates(self.layer.geometry.values)

    @property
    def files(self) -> list[Path]:
        """The records and curves that the table names, of those that exist."""
        patterns = [path for reading in self.readings for pair in reading.station.records for path in pair]
        found: list[Path] = []
        for pattern in filter(None, dict.fromkeys(patterns)):
            with suppress(InputError):
                found += filter(Path.is_file, matching_files([pattern]))
        return found

    @property
    def sensor_depth(self) -> Floats:
        """The depth of the ground whose period was measured, if a buried sensor sets it; else 0."""
        # A noise station's period is that of its H/V curve, whatever its reference.
        return np.nan_to_num(self.given("reference_depth")) * self.given("earthquake")

    def given(self, name: str) -> Floats:
        """A number from the station table, NaN where it is empty."""
        return np.array([getattr(reading.station, name) for reading in self.readings], float)

    def measured_periods(self, chosen: Flags | Integers) -> MeasuredPeriods:
        """The periods of some stations, each with at least the project's error."""
        period, spread = self.layer[["measured_period", "period_spread"]].to_numpy()[chosen].T
        spread = np.fmax(spread, self.settings.period_spread)
        return MeasuredPeriods(self.xy[chosen], period, spread, self.given("mode")[chosen])

    def evidence_with(self, chosen: Flags) -> Evidence:
        """The evidence with what these stations say of Vs, or else of the depth of bedrock."""
        evidence = self.evidence
        paired = np.flatnonzero(chosen[self.paired_stations])
        if self.pairs and len(paired):
            calibration, _ = calibrate(self.pairs.take(paired))
            evidence = replace(evidence, calibration=calibration)
        fixing = chosen & self.layer["used"].to_numpy()
        depth, scatter = self.layer.loc[fixing, ["inferred_depth", "depth_scatter"]].to_numpy().T
        return evidence.with_stations(self.xy[fixing], depth, scatter)


def load_survey(territory: Territory) -> Survey | None:
    """The project's stations with their readings, if it has any."""
    project = territory.project
    settings = project.measurements
    notes = territory.notes
    if settings is None:
        return None
    stations, points = read_stations(settings, project.crs or project.boreholes.crs, territory.crs, notes)
    distance = points.distance(territory.area.convex_hull).to_numpy()
    if distance.min() > _NEAR:
        cause = f"the nearest station is {distance.min() / 1000:,.0f} km from the study area"
        remedy = "Check crs under [measurements], and that x is the easting"
        raise InputError(Problem(cause, remedy, str(settings.path)))
    # Without ObsPy no record can be read, which is not the fault of any one station.
    if any(map(_needs_obspy, stations)):
        require_obspy()
    readings = [take_reading(station, settings, notes) for station in stations]
    layer = gpd.GeoDataFrame([_row(reading) for reading in readings], geometry=points.values)
    layer["role"] = np.where(distance > _NEAR, "far from the area", "check only")
    _note_methods(readings, settings, notes)
    _note_stations(readings, layer, notes)
    return Survey(settings, readings, layer, territory.evidence, territory.collars["borehole"].to_numpy())


def _needs_obspy(station: Station) -> bool:
    if method_of(station) == "Geopsy":
        return False
    return any(needs_obspy(path, station.earthquake) for path, _ in station.records)


def _row(reading: Reading) -> dict:
    curve = next(iter(reading.curves.values()), None)
    return {
        "station": reading.station.name,
        "method": method_of(reading.station),
        "quality": reading.quality,
        "measured_period": reading.period,
        "measured_frequency": 1 / reading.period,
        "period_spread": reading.spread,
        "peak_amplitude": reading.amplitude,
        "windows": curve.count if curve else np.nan,
        **{name: reading.increments.get(name, np.nan) for name in BANDS},
        "note": " ".join(reading.remarks.texts("warning")),
    }


def _note_methods(readings: list[Reading], settings: MeasurementSettings, notes: Notes) -> None:
    methods = {method_of(reading.station) for reading in readings if reading.curves}
    if "noise" in methods:
        notes.assume(
            "H/V is the geometric mean over windows of {window:g} s, with Konno-Ohmachi smoothing of "
            "b = {smoothing:g}. Windows with a second over {transient_ratio:g} times the usual level "
            "are rejected.",
            **settings.model_dump(include={"window", "smoothing", "transient_ratio"}),
        )
    if "Geopsy" in methods:
        notes.assume("Geopsy files do not give the window length, so two SESAME criteria are not checked.")
    if any(HV in reading.curves for reading in readings):
        notes.assume(
            "An H/V peak is above {height:g} and {prominence:g} times its troughs. Of several, "
            "the highest is taken, unless one at a longer period is clear by the SESAME criteria.",
            height=peaks.LEAST_HEIGHT,
            prominence=peaks.LEAST_PROMINENCE,
        )
    if "earthquake" in methods:
        notes.assume(
            "The period of an earthquake ratio is its first peak that is half as high as the highest."
        )
    if any(RATIO in reading.curves for reading in readings):
        notes.assume("A station and its reference are taken to have instruments of the same response.")
    if any(reading.increments for reading in readings):
        notes.unconfirmed(
            "Instrumental increments are against the ground at the reference station, and were not checked "
            "against the printed RSN 65-87: coefficient {earthquake_coefficient:g} for earthquakes and "
            "{noise_coefficient:g} for noise. Each can be set under [measurements].",
            **settings.model_dump(include={"earthquake_coefficient", "noise_coefficient"}),
        )


def _note_stations(readings: list[Reading], layer: gpd.GeoDataFrame, notes: Notes) -> None:
    for reading in readings:
        for remark in reading.remarks:
            notes.warn(remark.template, **remark.values)
    far = layer["station"][layer["role"] == "far from the area"]
    if len(far):
        notes.warn(
            "Stations far outside the study area are not used; check their positions: {names}.",
            names=listing(far),
        )
    flat = layer["station"][layer["quality"] == "no peak"]
    if len(flat):
        notes.warn(
            "{count} stations have no peak, as on rock or without a sharp contrast: {names}.",
            count=len(flat),
            names=listing(flat),
        )
    failing = layer["station"][layer["quality"].isin(["unclear", "unreliable"])]
    if len(failing):
        notes.warn(
            "The peaks of {count} stations fail the SESAME criteria and do not fix bedrock: {names}.",
            count=len(failing),
            names=listing(failing),
        )
