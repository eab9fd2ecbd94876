"""The shaking that the microzonation gives a site."""

from dataclasses import dataclass, replace

import numpy as np

from microzone.arrays import Flags, Floats, Integers

NO_SHAKING = "The shaking at the site is not known: see [hazard]."
LIQUEFIES = "The ground liquefies, and the formula does not hold for that."
UNCONFIRMED_METHOD = "The method is not confirmed against the printed code."
SEISMIC_SCOPE = "seismic loads, or an intensity of 7 or more"

# The periods at which a site's spectrum is wanted, in s.
SCREENING_PERIODS = np.geomspace(0.05, 5, 25)
# From this whole degree of intensity, a footing must be checked for the earthquake (6.12).
LEAST_SEISMIC_DEGREE = 7


@dataclass(frozen=True, eq=False)
class SiteShaking:
    """The shaking for which each site is checked. A value is NaN where the project does not give it.

    Attributes
    ----------
    intensity
        The seismic intensity, not rounded.
    pga
        The peak ground acceleration, in g.
    spectrum
        The spectral accelerations at `SCREENING_PERIODS`, in g, with a row for each site.
    category
        The soil category of SP 14.13330, counted from 0 for category I.
    liquefies
        Where the site fails the check of liquefaction.
    screen
        Whether the seismic loads that are not given are estimated. Otherwise the static ones stand for them.
    """

    intensity: Floats
    pga: Floats
    spectrum: Floats
    category: Floats
    liquefies: Flags
    screen: bool = True

    @property
    def degree(self) -> Floats:
        """The intensity as a whole number."""
        return whole_degree(self.intensity)

    def take(self, site: Integers) -> "SiteShaking":
        """Select or repeat sites."""
        arrays = ("intensity", "pga", "spectrum", "category", "liquefies")
        return replace(self, **{name: getattr(self, name)[site] for name in arrays})


def whole_degree(intensity: Floats) -> Floats:
    """Round an intensity. A half rounds up, which `np.round` would not always do."""
    return np.floor(intensity + 0.5)


def calls_for_checks(intensity: Floats) -> Flags:
    """Find the sites whose intensity calls for the seismic checks, or is not known."""
    return ~(whole_degree(intensity) < LEAST_SEISMIC_DEGREE)
