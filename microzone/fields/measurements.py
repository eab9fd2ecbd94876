"""Fields of the stations where ground motion was measured, and of their curves and criteria."""

from dataclasses import replace

from microzone.field import DEPTHS, INCREMENTS, PERIODS, RATIOS, Field, flag, steps


def _text(name: str, title: str, description: str, *classes: str) -> Field:
    return Field(name, title, "", description, kind="text", classes=classes)


def _period(name: str, title: str, description: str) -> Field:
    return Field(name, title, "s", description, "YlGnBu", PERIODS)


def _increment(name: str, title: str) -> Field:
    description = "Against the ground at the reference station; coefficient unconfirmed"
    return Field(name, title, "MSK-64", description, "RdBu_r", INCREMENTS, centre=0)


_STATIONS = (
    _text("method", "Method", "What the station table gives", "picked", "Geopsy", "noise", "earthquake"),
    _text(
        "quality",
        "Quality of the peak",
        "Clear, unclear and unreliable are by the SESAME criteria",
        "clear",
        "picked",
        "ratio peak",
        "unclear",
        "unreliable",
        "no peak",
        "no result",
    ),
    _period("measured_period", "Measured period", "No-data where there is no peak"),
    Field("measured_frequency", "Measured frequency", "Hz", "One over the measured period"),
    Field("period_spread", "Spread of the peak", "", "Standard deviation between windows, as a fraction"),
    Field("peak_amplitude", "Height of the peak", "", "Of the measured ratio", "YlOrRd", RATIOS),
    Field("windows", "Windows", "", "How many noise windows or earthquakes were averaged"),
    _period("computed_period", "Computed period", "First mode, from a model that has not seen the station"),
    flag("reaches_bedrock", "Reaches bedrock", "False where computed_period rests on an estimate of bedrock"),
    Field("mode", "Mode", "", "The computed mode that matches the measured period; 1 if none does"),
    _period("matched_period", "Period of that mode", "Computed without the station"),
    Field(
        "misfit",
        "Misfit",
        "",
        "matched_period over measured_period, less 1",
        "RdBu_r",
        steps(-0.5, 0.5, 0.1),
        0,
    ),
    flag("used", "Fixes bedrock", "True if the station is evidence in the ground model"),
    _text(
        "role",
        "Role",
        "That the station fixes bedrock, or why it does not",
        "fixes bedrock",
        "check only",
        "beside a deep borehole",
        "bedrock is given",
        "no clear period",
        "no profile",
        "mapped outcrop",
        "perhaps a higher mode",
        "shallower than a log",
        "no depth fits",
        "far from the area",
    ),
    Field(
        "inferred_depth",
        "Inferred depth",
        "m",
        "The bedrock depth that gives the measured period",
        "YlOrBr",
        DEPTHS,
    ),
    Field(
        "depth_scatter", "Scatter of that depth", "", "Standard deviation of ln depth, from the period alone"
    ),
    Field(
        "known_depth", "Known depth", "m", "Of bedrock, where a log or the project gives it", "YlOrBr", DEPTHS
    ),
    Field(
        "vs_factor", "Factor of Vs", "", "The change of mean Vs that the period asks for, where it is used so"
    ),
    _increment("increment_measured", "Instrumental increment, 0.1–2 s"),
    _increment("increment_01_03", "Instrumental increment, 0.1–0.3 s"),
    _increment("increment_03_05", "Instrumental increment, 0.3–0.5 s"),
    _increment("increment_05_20", "Instrumental increment, 0.5–2 s"),
    _text("note", "Note", "Warnings about the station's records"),
)
_CURVES = (
    _text("ratio", "Ratio", "Empty if the station has no curve", "H/V", "site/reference"),
    Field("period", "Period", "s", "The period of the wave"),
    Field("measured", "Measured ratio", "", "Geometric mean over windows or earthquakes"),
    Field("measured_low", "Lower measured ratio", "", "One standard deviation below the mean"),
    Field("measured_high", "Upper measured ratio", "", "One standard deviation above the mean"),
    Field(
        "computed", "Computed amplification", "", "Linear, over rock outcrop or the buried reference sensor"
    ),
)
_CRITERIA = (
    _text(
        "criterion",
        "Criterion",
        "Of SESAME (2004)",
        "reliability 1: cycles in a window",
        "reliability 2: cycles in all",
        "reliability 3: scatter near the peak",
        "clarity 1: trough at lower frequency",
        "clarity 2: trough at higher frequency",
        "clarity 3: height",
        "clarity 4: shift of the peak",
        "clarity 5: spread of the frequency",
        "clarity 6: scatter at the peak",
    ),
    Field("value", "Value", "", "No-data if the source does not tell"),
    Field("limit", "Limit", "", "Cycles and height must exceed it, and the rest stay below it"),
    _text("verdict", "Verdict", "Whether the criterion is met", "pass", "not checked", "fail"),
)

CATALOGUE = (
    _text("station", "Station", "The station's name"),
    *(replace(field, layer="measurements") for field in _STATIONS),
    *(replace(field, layer="measured_curves") for field in _CURVES),
    *(replace(field, layer="sesame") for field in _CRITERIA),
)
