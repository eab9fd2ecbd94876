"""Settings for building sites and their checks."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat

from microzone.project.base import Crs, File, Settings
from microzone.project.tables import TableSettings

# The parameters of the bearing capacity formula in Annex F of Eurocode 8, part 5.
EurocodeParameter = Literal["a", "b", "c", "d", "e", "f", "m", "k", "k1", "cT", "cM", "cM1", "beta", "gamma"]
# One reading of the seismic chart of SP 22: the friction angle in degrees, F2 and F3.
_ChartReading = tuple[NonNegativeFloat, NonNegativeFloat, NonNegativeFloat]


class SiteSettings(TableSettings):
    """The [sites] section: the building sites whose foundations are checked."""

    path: File
    """The site table, or a layer of points or building footprints."""
    crs: Crs | None = None
    """Its coordinate system, if the file carries none."""
    defaults: dict[str, float | str] = {}
    """Values for empty cells and missing columns, such as `{ depth = 1.5, frost_index = 20 }`."""


class FoundationSettings(Settings):
    """The [foundations] section: the methods and coefficients of the checks."""

    standard_width: float = Field(1.0, ge=0.2, le=10)
    """The width in m of the strip footing under which `allowable_pressure` is mapped."""
    standard_depth: float = Field(1.5, ge=0, le=10)
    """Its depth in m."""
    holding_factor: float = Field(0.9, gt=0, le=1)
    """The factor on a weight that resists flotation, uplift and overturning. Unconfirmed."""
    seismic_method: Literal["sp-22", "eurocode-8"] | None = None
    """The seismic checks. Default: `sp-22` if [hazard] gives an intensity, else `eurocode-8`."""
    seismic_factor: float | None = Field(None, gt=0, le=1.5)
    """γ_c,eq of SP 22, recurrence included. Default: 1, 0.8 or 0.6 by soil category. Unconfirmed."""
    seismic_coefficients: tuple[PositiveFloat, PositiveFloat, PositiveFloat] = (0.1, 0.2, 0.4)
    """k_eq of SP 22 at intensity 7, 8 and 9. Unconfirmed."""
    friction_reductions: tuple[NonNegativeFloat, NonNegativeFloat, NonNegativeFloat] = (2, 4, 7)
    """Δφ of SP 22 for sliding at intensity 7, 8 and 9, in degrees. Unconfirmed."""
    seismic_chart: Annotated[list[_ChartReading], AfterValidator(sorted)] = []
    """Readings `[φ, F2, F3]` of the chart in SP 22. Outside them the soil's weight is left out."""
    model_factor: float | None = Field(None, ge=1, le=3)
    """γ_Rd of Eurocode 8. Default: 1.5 for saturated sand, else 1.15. Unconfirmed."""
    eurocode_cohesive: dict[EurocodeParameter, PositiveFloat] = {}
    """Replacements for the parameters of Annex F for cohesive soil. Unconfirmed."""
    eurocode_cohesionless: dict[EurocodeParameter, PositiveFloat] = {}
    """The same for cohesionless soil. Unconfirmed."""
    behaviour_factor: float = Field(2.5, ge=1, le=8)
    """What the elastic spectrum is divided by in the screening estimate of seismic loads."""
    liquefaction_safety: float = Field(1.0, ge=1, le=2)
    """The least factor of safety against liquefaction that passes."""
    storey_period: float = Field(0.07, gt=0, le=0.3)
    """A building's period for each storey, in s, where `building_period` is not given."""
    resonance_margin: float = Field(1.3, gt=1, le=3)
    """The least ratio between the building's period and any period of the ground that counts as clear."""
