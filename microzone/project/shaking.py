"""Settings for the regional shaking and for how the ground changes it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from microzone.names import file_name
from microzone.project.base import Crs, File, Files, Settings, as_list

CodeSpectrum = Literal["eurocode-8", "sp-14", "armenia"]
# A level that gives one of these keys does not take the other from [hazard].
_ALTERNATIVES = {
    "records": "spectrum",
    "spectrum": "records",
    "epicentre": "distance",
    "distance": "epicentre",
}


class EpicentreSettings(Settings):
    """The section [hazard.epicentre]: a scenario earthquake."""

    lon: float | None = Field(None, ge=-180, le=360)
    """The longitude of the scenario earthquake, in degrees."""
    lat: float | None = Field(None, ge=-90, le=90)
    """The latitude of the scenario earthquake, in degrees."""
    x: float | None = None
    """Easting in the working coordinate system, instead of `lon`."""
    y: float | None = None
    """Northing, instead of `lat`."""
    depth: float = Field(10, gt=0, le=700)
    """The depth of the focus, in km."""
    attenuation: Literal["europe", "western-usa"] = "europe"
    """The relation for acceleration."""
    percentile: Literal[50, 84] = 50
    """The median acceleration, or one standard deviation above it."""

    @model_validator(mode="after")
    def _one_position(self) -> Self:
        given = {"lon", "lat", "x", "y"} & self.model_fields_set
        if given not in ({"lon", "lat"}, {"x", "y"}):
            raise ValueError("either lon and lat, or x and y")
        return self


class EarthquakeSettings(Settings):
    """One earthquake on rock: the keys of [hazard], and of each of its levels."""

    name: Annotated[str, Field(min_length=1, max_length=40, coerce_numbers_to_str=True)] | None = None
    """The name of the hazard level, such as `"A"`. Default: its return period, or else its number."""
    return_period: Annotated[float, Field(ge=1, le=1e6)] | None = None
    """In years. It is stated on every map, and changes no result."""
    intensity: Annotated[float, Field(ge=1, le=12)] | File | None = None
    """Regional MSK-64 intensity on average soil: a number or a raster. Without it, the intensity that is
    mapped is that of the computed shaking."""
    pga: Annotated[float, Field(gt=0, le=3)] | File | None = None
    """Peak acceleration of rock outcrop in g: a number or a raster."""
    magnitude: float | None = Field(None, ge=4, le=9.5)
    """Sets the duration of shaking. Default: 6.5."""
    distance: float | None = Field(None, ge=0, le=500)
    """The distance from the epicentre, in km. With `magnitude`, the motion is that of a point source."""
    epicentre: EpicentreSettings | None = None
    faults: File | None = None
    """Lines of active faults, each with any `name`, `magnitude` and `setback`. They get a zone of study, and
    rock acceleration is raised 1.5 times within 5 km, and 1.2 within 10 km."""
    crs: Crs | None = None
    """The coordinate system of the rasters and faults, if the files carry none."""
    records: Files = []
    """Accelerograms of rock outcrop: files or patterns."""
    record_units: Literal["g", "m/s2", "cm/s2", "gal"] | None = None
    """For records that do not state their units."""
    record_time_step: PositiveFloat | None = None
    """In s, for records that do not state it."""
    spectrum: Annotated[CodeSpectrum | File, Field(union_mode="left_to_right")] | None = None
    """The rock spectrum, instead of records: `eurocode-8` (the default), `sp-14`, `armenia`, or a table of
    `period` and `acceleration` in g."""
    scale: bool | None = None
    """Scale the records or the table to the hazard. Default: only if `pga` or `epicentre` is given."""
    intensity_7_acceleration: PositiveFloat = 0.102
    """The acceleration of average soil at intensity 7, in g. It doubles with each degree, and links
    `intensity` with `pga`."""
    soil_over_rock: PositiveFloat = 2
    """The acceleration of average soil over that of rock in that link: one degree. Unconfirmed."""


class HazardSettings(EarthquakeSettings):
    """The section [hazard]: one earthquake, or what several levels share."""

    levels: list[EarthquakeSettings] = Field([], max_length=12)
    """Each takes any key of [hazard], and has the values given there for the keys that it leaves out."""

    @property
    def earthquakes(self) -> list[EarthquakeSettings]:
        """Each level in full, with its name. With no levels, the section itself is the only one."""
        shared = {key: getattr(self, key) for key in self.model_fields_set - {"levels"}}
        earthquakes = []
        for number, level in enumerate(self.levels or [EarthquakeSettings()], start=1):
            own = {key: getattr(level, key) for key in level.model_fields_set}
            replaced = {_ALTERNATIVES.get(key) for key in own}
            keys = {key: value for key, value in shared.items() if key not in replaced} | own
            if not keys.get("name"):
                keys["name"] = f"{keys.get('return_period') or number:.0f}"
            earthquakes.append(EarthquakeSettings().model_copy(update=keys))
        return earthquakes

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        folders = set()
        for earthquake in self.earthquakes:
            where = f" in level {earthquake.name}" if self.levels else ""
            if earthquake.records and earthquake.spectrum:
                raise ValueError(f"either records or a spectrum{where}")
            if earthquake.magnitude is None and (earthquake.epicentre or earthquake.distance is not None):
                raise ValueError(f"a magnitude with the epicentre or distance{where}")
            if earthquake.epicentre and earthquake.distance is not None:
                raise ValueError(f"either an epicentre or a distance{where}")
            # Windows ignores the case of a folder's name.
            folder = file_name(earthquake.name or "").casefold()
            if self.levels and (not folder or folder in folders):
                raise ValueError(f"each level a name of its own, in letters or digits: not {earthquake.name}")
            folders.add(folder)
        return self


class ResponseSettings(Settings):
    """The section [response]: how the ground is solved for the earthquake."""

    method: str = "linear"
    """`linear`, `equivalent-linear`, `combined` or `nonlinear`. Linear ground overstates strong shaking."""
    periods: Annotated[list[Annotated[float, Field(ge=0.01, le=10)]], BeforeValidator(as_list)] = [0.2, 1.0]
    """Where spectral acceleration is mapped, in s: 0.2 gives the field `sa_0_2`."""
    curves: File | dict[str, str] | None = None
    """Published curves by soil or unit, such as `{ clay = "vucetic-dobry" }`; or a table of `soil` or `unit`,
    `strain`, `modulus_ratio` and `damping`. They replace the standard ones."""
    strain_ratio: float = Field(0.65, gt=0, le=1)
    """Effective strain over peak strain."""
    tolerance: float = Field(0.01, ge=1e-4, le=0.2)
    """The iteration ends when no modulus or damping changes by more than this fraction."""
    k0: float = Field(0.5, ge=0.2, le=3)
    """Horizontal over vertical effective stress."""


class IntensitySettings(Settings):
    """The section [intensity]: the increments of intensity, and the intensity of the shaking."""

    method: Literal["rigidity", "rigidity+water", "rigidity+water+resonance", "response"] = "rigidity+water"
    """The increments that make up `intensity_increment`."""
    depth: float = Field(10, gt=0, le=100)
    """The thickness in m over which the rigidity method averages."""
    reference_vs: float = Field(300, ge=50, le=5000)
    """Vs of the reference ground, to which the regional intensity applies, in m/s."""
    reference_density: float = Field(1800, ge=1000, le=3500)
    """Its density in kg/m³."""
    reference_thickness: float = Field(30, gt=0, le=500)
    """Its thickness over bedrock in m, as the column that `increment_response` compares with."""
    resonance_periods: Annotated[
        tuple[PositiveFloat, PositiveFloat], AfterValidator(lambda ends: tuple(sorted(ends)))
    ] = (0.1, 2.0)
    """The resonance increment is the largest between these periods, in s."""
    rigidity_coefficient: PositiveFloat = 1.67
    """Degrees for a tenfold fall in rigidity. Unconfirmed."""
    water_factor: float | None = Field(None, ge=0, le=2)
    """K of the groundwater increment for all ground. Default: 0, 0.5 or 1 by soil. Unconfirmed."""
    water_decay: PositiveFloat = 0.04
    """The groundwater increment is K·exp(−`water_decay`·h²). Unconfirmed."""
    resonance_coefficient: PositiveFloat = 2.5
    """Degrees for a tenfold resonant amplification. Unconfirmed."""
    response_coefficient: PositiveFloat = 3.3
    """Degrees for a tenfold response spectrum against the reference column. Unconfirmed."""
    relation: Literal["faenza-michelini", "worden", "gost-r-57546"] = "faenza-michelini"
    """The relation that gives `intensity_shaking`."""
    peak: Literal["pgv", "pga"] = "pgv"
    """The peak that it goes by: `pgv`, or `pga`, which falls on soft ground in strong shaking."""
    relation_line: tuple[float, PositiveFloat] | None = None
    """Your own `[a, b]` of I = a + b·lg Y, with the peak Y in cm/s or cm/s²."""
