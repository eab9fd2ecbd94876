"""Intensity increments in MSK-64 degrees by Medvedev's seismic-rigidity method (RSN 65-87).

The formulas and their coefficients are unconfirmed: none was checked against the printed code. The numbers
in the docstrings are the defaults of `IntensitySettings`.
"""

import numpy as np

from microzone.arrays import Flags, Floats
from microzone.columns import Columns
from microzone.notes import Notes
from microzone.project.shaking import IntensitySettings
from microzone.response.averages import depth_mean, mean_density, mean_vs
from microzone.response.bands import mean_spectral_ratio
from microzone.soils.names import UNKNOWN, is_soil

# These are the values of K in the groundwater increment.
_ROCK_WATER_FACTOR = 0.0
_FIRM_WATER_FACTOR = 0.5
_SOFT_WATER_FACTOR = 1.0
# Clay and loam are stiff-plastic or harder up to this liquidity index.
_STIFF_LIQUIDITY = 0.5


def is_logged_deep_enough(columns: Columns, settings: IntensitySettings) -> Flags:
    """Where the logs show all the soil within the design depth, over which the increments average."""
    return columns.is_logged_to(settings.depth)


def rigidity_increment(columns: Columns, settings: IntensitySettings) -> Floats:
    """The increment for seismic rigidity, ΔI = 1.67·lg(ρ₀·V₀/(ρ·V)).

    ρ and V are the mean density and the travel-time mean Vs over the design depth. ρ₀ and V₀ are those of
    the reference ground.
    """
    rigidity = mean_density(columns, settings.depth) * mean_vs(columns, settings.depth)
    reference_rigidity = settings.reference_density * settings.reference_vs
    return settings.rigidity_coefficient * np.log10(reference_rigidity / rigidity)


def water_increment(columns: Columns, settings: IntensitySettings) -> Floats:
    """The increment for groundwater, ΔI = K·exp(−0.04·h²), for a water table at the depth h in m.

    K depends on the soil, and is averaged over the design depth. The increment is NaN where the water table
    is not known, unless K is 0.
    """
    if settings.water_factor is None:
        factor = depth_mean(columns, _water_factors(columns), _ROCK_WATER_FACTOR, settings.depth)
    else:
        factor = np.where(columns.bedrock_depth > 0, settings.water_factor, _ROCK_WATER_FACTOR)
    increment = factor * np.exp(-settings.water_decay * columns.water_depth**2)
    return np.where(factor > 0, increment, 0.0)


def _water_factors(columns: Columns) -> Floats:
    """Each layer's K. Soil of unknown kind or consistency takes the largest, as does unnamed filled soil."""
    below_bedrock = columns.top + columns.thickness / 2 > columns.bedrock_depth[columns.owner]
    rock = is_soil(columns.soil, "rock") | below_bedrock
    liquidity_index = columns.layer_property("liquidity_index")
    stiff_clay = is_soil(columns.soil, "clay", "loam") & (liquidity_index <= _STIFF_LIQUIDITY)
    hard_sandy_loam = is_soil(columns.soil, "sandy loam") & (liquidity_index < 0)
    firm = is_soil(columns.soil, "gravel") | stiff_clay | hard_sandy_loam
    return np.select([rock, firm], [_ROCK_WATER_FACTOR, _FIRM_WATER_FACTOR], _SOFT_WATER_FACTOR)


def resonance_increment(columns: Columns, settings: IntensitySettings) -> Floats:
    """The increment for resonance, ΔI = 2.5·lg A, at the worst period T of a band.

    A is the amplification of the soil as one undamped layer, by Khachiyan (2001), equation 2.27:

        A = 1/√(cos²(2πS) + m²·sin²(2πS))

    S is the travel time through the soil over T, and m is the soil's rigidity ρ·Vs over that of the bedrock,
    but at most 1. The factor 2.5 is our fit to remembered values of the code's table.
    """
    soil = columns.above_bedrock()
    travel_time = soil.total(soil.thickness / soil.vs)
    # The mean density times the travel-time mean Vs is the mass over the travel time. Bare rock has neither.
    rigidity = soil.total(soil.density * soil.thickness) / np.where(travel_time > 0, travel_time, 1)
    rigidity_ratio = np.minimum(rigidity / (soil.bedrock_density * soil.bedrock_vs), 1)

    # The phase 2πS is counted in half turns, so that the resonances lie at ½, 1½ and so on.
    shortest_period, longest_period = settings.resonance_periods
    greatest_phase = 2 * travel_time / shortest_period
    least_phase = 2 * travel_time / longest_period
    resonates_in_band = np.floor(greatest_phase - 0.5) >= np.ceil(least_phase - 0.5)
    at_worse_end = np.maximum(np.sin(np.pi * greatest_phase) ** 2, np.sin(np.pi * least_phase) ** 2)
    sine_squared = np.where(resonates_in_band, 1, at_worse_end)

    amplification = (1 - sine_squared * (1 - rigidity_ratio**2)) ** -0.5
    return settings.resonance_coefficient * np.log10(amplification)


def response_increment(spectrum: Floats, reference: Floats, settings: IntensitySettings) -> Floats:
    """The increment from computed response, ΔI = 3.3·lg A, so that twice the shaking is one degree.

    The code's formula is for the amplitudes of recorded earthquakes. Here A is the geometric mean, over
    0.1–2 s, of the site's response spectrum over that of the reference column.
    """
    return settings.response_coefficient * np.log10(mean_spectral_ratio(spectrum, reference))


def note_increments(boreholes: Columns, settings: IntensitySettings, notes: Notes) -> None:
    """Note what the increments assume, and what the boreholes lack for them."""
    _note_formulas(settings, notes)
    _note_short_logs(boreholes, settings, notes)
    _note_groundwater(boreholes, settings, notes)


def _note_formulas(settings: IntensitySettings, notes: Notes) -> None:
    notes.assume(
        "The intensity increment is {method}, against reference ground of Vs {reference_vs:g} m/s and "
        "{reference_density:g} kg/m³, with Vs averaged by travel time over {depth:g} m.",
        **settings.model_dump(include={"method", "reference_vs", "reference_density", "depth"}),
    )
    notes.assume(
        "The resonance increment is the largest between {shortest:g} and {longest:g} s.",
        shortest=settings.resonance_periods[0],
        longest=settings.resonance_periods[1],
    )
    notes.unconfirmed(
        "The increment formulas were not checked against the printed RSN 65-87: rigidity coefficient "
        "{rigidity_coefficient:g}, groundwater K and decay {water_decay:g}, resonance coefficient "
        "{resonance_coefficient:g}. Each can be set under [intensity].",
        **settings.model_dump(include={"rigidity_coefficient", "water_decay", "resonance_coefficient"}),
    )


def _note_short_logs(boreholes: Columns, settings: IntensitySettings, notes: Notes) -> None:
    short = ~is_logged_deep_enough(boreholes, settings)
    if short.any():
        notes.assume(
            "{count} logs are shorter than the {depth:g} m to be averaged. The rest is filled soil, which "
            "takes the largest groundwater factor unless it has a name: see increment_logged.",
            count=int(short.sum()),
            depth=settings.depth,
        )


def _note_groundwater(boreholes: Columns, settings: IntensitySettings, notes: Notes) -> None:
    water_unknown = np.isnan(water_increment(boreholes, settings))
    if water_unknown.any() and "water" in settings.method:
        notes.warn(
            "{count} of {total} boreholes give no water depth. There increment_water is no-data and "
            "intensity_increment leaves it out, so may be up to one degree low. Give water_depth.",
            count=int(water_unknown.sum()),
            total=len(boreholes),
        )
    cohesive = is_soil(boreholes.soil, "clay", "loam", "sandy loam")
    consistency_unknown = cohesive & np.isnan(boreholes.layer_property("liquidity_index"))
    factor_assumed = (boreholes.soil == UNKNOWN) | consistency_unknown
    factor_used = (boreholes.top < settings.depth) & ~water_unknown[boreholes.owner]
    if settings.water_factor is None and (factor_assumed & factor_used).any():
        notes.assume("Layers of unknown soil or liquidity index take the largest groundwater factor, K = 1.")
