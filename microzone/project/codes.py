"""Settings for the seismic codes, and the form in which a code is described."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat

from microzone.project.base import Settings, as_list

CodeName = Literal[
    "khachiyan",
    "armenia",
    "sp-14",
    "eurocode-8",
    "asce-7-16",
    "asce-7-22",
    "tbdy-2018",
    "ntc-2018",
    "nzs-1170-5",
]


def _without_point(name: Any) -> Any:
    """A key in TOML cannot hold the point of NZS 1170.5, but a name in a list may."""
    return name.replace(".", "-") if isinstance(name, str) else name


class CodeSettings(Settings):
    """The [codes] section: which seismic codes are used, and any changes to them."""

    use: Annotated[list[Annotated[CodeName, BeforeValidator(_without_point)]], BeforeValidator(as_list)] = []
    """The codes whose site classes are mapped."""
    changes: dict[CodeName, dict[str, Any]] = {}
    """Entries of a code to replace, such as `{ sp-14 = { limits = { vs30 = [700, 250, 150] } } }`."""


# The quantities of a whole column by which a code may class it.
Measure = Literal[
    "vs30",
    "rigidity",
    "column_vs",
    "column_period",
    "cover",
    "cover_vs",
    "substrate_depth",
    "equivalent_vs",
    "soil_depth",
    "short_log",
    "liquefaction",
]
# The properties of single layers that a rule may test.
LayerValue = Literal["vs", "plasticity_index", "water_content", "undrained_strength", "spt_n"]
# A range may be open at either end, so a bound may be infinite.
_Bound = Annotated[float, Field(allow_inf_nan=True)]
Range = tuple[_Bound, _Bound]


class ClassRule(Settings):
    """A special rule of a seismic code that puts a column into a worse site class.

    A column is of class `gives`, or worse, if its measures lie in the ranges of `when`, and its layers
    of these `soils` with values in the ranges of `layers` add up to more than `thicker_than` metres.
    With `within`, only the layers' parts above that depth in metres count.

    A range takes in its upper end only. An unknown value lies in no range.
    """

    gives: str
    when: dict[Measure, Range] = {}
    soils: list[str] = []
    layers: dict[LayerValue, Range] = {}
    within: PositiveFloat | None = None
    thicker_than: NonNegativeFloat | None = None


class SpectrumShape(Settings):
    """A design spectrum over the regional acceleration.

    It rises from `factor` to `plateau` times that at the first of `corners`, stays level to the second, falls
    as period to the power `fall`, and past a third corner as its square, but never below `floor`. From
    `velocity_corner` to the third corner, it falls as period itself.
    """

    factor: PositiveFloat = 1
    plateau: PositiveFloat = 2.5
    corners: list[PositiveFloat]
    fall: PositiveFloat = 1
    velocity_corner: PositiveFloat | None = None
    floor: NonNegativeFloat = 0


class SiteFactors(Settings):
    """Factors on the rock spectrum at 0.2 and 1 s, by class, at rising `short_levels` and `long_levels`.

    Past the period `long_corner`, in s, the spectrum falls as the square of period.
    """

    short_levels: list[PositiveFloat]
    long_levels: list[PositiveFloat]
    short: dict[str, list[PositiveFloat]]
    long: dict[str, list[PositiveFloat]]
    long_corner: PositiveFloat | None = None


class StratigraphicFactors(Settings):
    """The factors of NTC 2018, table 3.2.IV, by class.

    `amplitude` is (a, b, least, greatest) of S_S = a − b·F0·a_g, and `corner` is (c, n) of C_C = c·T_C*⁻ⁿ.
    `rock_plateau` and `rock_corner` are F0 and T_C*. By default they are those of the rock spectrum.
    """

    amplitude: dict[str, tuple[PositiveFloat, NonNegativeFloat, PositiveFloat, PositiveFloat]]
    corner: dict[str, tuple[PositiveFloat, NonNegativeFloat]]
    rock_plateau: PositiveFloat | None = None
    rock_corner: PositiveFloat | None = None


class Code(Settings):
    """One seismic code's site classes and design spectra, as codes.toml describes them.

    `limits` divide each measure into the classes, from the best on; a value on a limit takes the worse.
    `softening` is the factor by which strong shaking may lower a velocity or lengthen a period. `anchor` is
    the ground whose acceleration the `shapes` multiply. `k0` holds each class's factors on acceleration, at
    the accelerations in `k0_levels`.
    """

    limits: dict[Measure, list[PositiveFloat]]
    softening: PositiveFloat = 1
    rules: list[ClassRule] = []
    anchor: Literal["rock", "average soil"] = "rock"
    shapes: dict[str, SpectrumShape] = {}
    small_earthquake_shapes: dict[str, SpectrumShape] = {}
    site_factors: SiteFactors | None = None
    stratigraphic_factors: StratigraphicFactors | None = None
    k0_levels: list[PositiveFloat] = []
    k0: dict[str, list[PositiveFloat]] = {}

    @property
    def has_spectra(self) -> bool:
        """Whether the code gives any class a design spectrum."""
        return bool(self.shapes or self.site_factors or self.stratigraphic_factors)
