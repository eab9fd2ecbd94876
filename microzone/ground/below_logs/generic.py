"""Published relations for ground that nothing in the project shows. All were fitted in California.

Their coefficients are checked against other public programs, and not against the papers.
"""

import numpy as np

from microzone.arrays import Floats

GENERIC_PROFILE = "Shi & Asimaki 2018"
VS30_RELATION = "Boore 2004"
VS30_DEPTH = 30.0
# The standard deviation of ln Vs about a generic profile. Kamai et al. (2016) give 0.25 in California and 0.4
# in Japan. The greater is taken, since the profile is mostly used far from where it was fitted.
GENERIC_VS_SCATTER = 0.4

# The profile is used for a Vs30 within these, in m/s. Its authors start from 173 m/s, but below 200 m/s its
# gradient steepens so fast that the softest sites would be the stiffest at depth.
_PROFILE_VS30_LIMITS = (200, 1000)
# Above this Vs30, in m/s, the two estimates of depth close in on each other, which is no gain in knowledge.
_STIFFEST_SOIL_SITE = 600
# The profile is uniform down to this depth, in m.
_UNIFORM_DEPTH = 2.5

# Boore's depths in m, and his coefficients a and b at each. At 30 m the relation is an identity.
_BOORE_DEPTHS = (10, 15, 20, 25, 30)
_BOORE_INTERCEPTS = (0.042062, 0.013795, 0.025439, 0.011483, 0)
_BOORE_SLOPES = (1.0292, 1.0263, 1.0095, 1.0045, 1)
# A shear modulus that grows as the square root of confining stress makes Vs grow as depth to this power.
CONFINEMENT_EXPONENT = 0.25


def generic_vs(vs30: Floats, depth: Floats) -> Floats:
    """Return Vs in m/s at a depth z in m, by the sediment velocity model of Shi and Asimaki (2018).

        Vs = V₀·[1 + k·(z − 2.5)]^(1/n),  and V₀ above 2.5 m
        V₀ = −2.1688·10⁻⁴·v² + 0.5182·v + 69.452
        k  = exp(−59.67·v^−0.2722 + 11.132)
        n  = 4.110·exp(−1.0521·10⁻⁴·v) − 10.827·exp(−7.6187·10⁻³·v)

    v is Vs30 in m/s.
    """
    vs30 = np.clip(vs30, *_PROFILE_VS30_LIMITS)
    surface_vs = -2.1688e-4 * vs30**2 + 0.5182 * vs30 + 69.452
    gradient = np.exp(-59.67 * vs30**-0.2722 + 11.132)
    root = 4.110 * np.exp(-1.0521e-4 * vs30) - 10.827 * np.exp(-7.6187e-3 * vs30)
    return surface_vs * (1 + gradient * np.maximum(depth - _UNIFORM_DEPTH, 0)) ** (1 / root)


def vs30_from_mean(mean_vs: Floats, depth: Floats) -> Floats:
    """Return Vs30 from the travel-time mean Vs down to a `depth` in m, by Boore (2004). Both are in m/s.

        lg Vs30 = a + b·lg Vs

    a and b are interpolated in depth. The relation starts at 10 m. A mean over less is first carried on to
    10 m as the fourth root of depth, which is our own rule.
    """
    shallowest = _BOORE_DEPTHS[0]
    mean_vs = mean_vs * (shallowest / np.clip(depth, 1, shallowest)) ** CONFINEMENT_EXPONENT
    intercept = np.interp(depth, _BOORE_DEPTHS, _BOORE_INTERCEPTS)
    slope = np.interp(depth, _BOORE_DEPTHS, _BOORE_SLOPES)
    return 10**intercept * mean_vs**slope


def generic_depths(vs30: Floats) -> tuple[Floats, Floats]:
    """Return a shallow and a deep estimate of the depth in m at which Vs reaches 1,000 m/s.

        shallow = 140.511·exp(−0.00303·v)                            the default of PySeismoSoil
        deep    = [(v⁴ + 571⁴) / (1360⁴ + 571⁴)]^(−7.15/4)           Chiou and Youngs (2014)

    v is Vs30 in m/s. The two differ about eightfold, which is how little Vs30 says of the depth.
    """
    vs30 = np.minimum(vs30, _STIFFEST_SOIL_SITE)
    shallow = 140.511 * np.exp(-0.00303 * vs30)
    deep = ((vs30**4 + 571.0**4) / (1360.0**4 + 571.0**4)) ** (-7.15 / 4)
    return shallow, deep
