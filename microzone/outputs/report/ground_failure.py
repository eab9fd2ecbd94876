"""The report on ground failure: what was assessed, what requires a study, and what the water changes."""

from typing import Any

import numpy as np
import pandas as pd

from microzone.fields.words import rounded
from microzone.language import number, translate
from microzone.outputs.figures.maps import studies_sheet_path
from microzone.outputs.report.atlas import data_address
from microzone.outputs.report.summary import share_text
from microzone.outputs.studies import study_keys
from microzone.results.layers import fields_of
from microzone.results.results import Results


def ground_failure_section(results: Results) -> dict[str, Any]:
    """The rows of the section's three tables, and its map. The sheets must be drawn first."""
    studies = results.layers.get("required_studies")
    return {
        "parts": _parts(results),
        "studies": [] if studies is None else _studies(studies, results),
        "sheet": "" if studies is None else data_address(studies_sheet_path(results).read_bytes()),
        "groundwater": _groundwater(results),
    }


def _parts(results: Results) -> list[tuple[str, str]]:
    """Each kind of ground failure, and how much of the map it was assessed in, or what it needs."""
    boreholes = results.layers["boreholes"]
    layers = results.layers.get("layers", pd.DataFrame())
    names_soil = "soil" in layers and bool(layers["soil"][layers["bottom"].notna()].notna().any())
    mapped = results.raster_names if results.cells else fields_of("boreholes", boreholes)

    def state(name: str, otherwise: str) -> str:
        if name not in mapped:
            return otherwise
        if not results.cells:
            return translate("Assessed at the boreholes. A map and its required studies need a grid.")
        has_ground = np.isfinite(results.finest_values("period"))
        share = np.isfinite(results.finest_values(name))[has_ground].mean()
        if share == 1:
            return translate("Assessed on all the mapped ground.")
        template = (
            "Assessed on {share} of the mapped ground. The rest is not assessed, and is not known to be safe."
        )
        return translate(template, share=share_text(float(share)))

    if names_soil:
        none_found = translate("No log describes any. Ground away from the logs is not assessed.")
    else:
        none_found = translate("Not assessed: the logs do not describe their soil.")
    if results.settings["hazard"]["faults"] or any(
        level["faults"] for level in results.settings["hazard"]["levels"]
    ):
        faults = translate(
            "Assessed from the given faults. Near the study area: {count}.",
            count=len(results.layers.get("faults", ())),
        )
    else:
        faults = translate("Not assessed: give faults under [hazard].")
    liquefaction = translate(
        "Not assessed: it needs an earthquake, a water table, and soil with a CPT or an SPT."
    )
    spread = translate(
        "Not assessed: it needs loose sand with an SPT and a grain size, and a terrain model or free faces."
    )
    slopes = translate("Not assessed: it needs a terrain model and a grid.")
    return [
        (translate("Liquefaction"), state("liquefaction_index", liquefaction)),
        (translate("Lateral spread"), state("lateral_spread", spread)),
        (
            translate("Waterlogged ground"),
            state("waterlogging", translate("Not assessed: no log gives a water table.")),
        ),
        (translate("Collapsible ground"), state("collapse_type", none_found)),
        (translate("Organic soil"), state("organic_thickness", none_found)),
        (translate("Fill"), state("fill_thickness", none_found)),
        (translate("Slopes of soil, as a screen"), state("slope_safety", slopes)),
        (translate("Fault rupture"), faults),
    ]


def _studies(studies: pd.DataFrame, results: Results) -> list[tuple[str, str, str, str, str]]:
    """For each reason: its hazard's colour and title, the reason, its area, and the hazard's parcels."""
    parcels = results.layers.get("parcels")
    rows = []
    for key in study_keys(studies):
        count = ""
        if parcels is not None:
            count = str(sum(key.hazard in names.split(", ") for names in parcels["required_studies"]))
        for reason, area in studies[studies["hazard"] == key.hazard].groupby("reason", sort=False)["area"]:
            rows.append((key.colour, key.title, reason, rounded(area.sum()), count))
            count = ""
    return rows


def _groundwater(results: Results) -> list[list[str]]:
    """Each figure that the rise bears on, with the present and the forecast water table."""
    effect = results.findings.get("groundwater", {"present": {}})
    lines = {
        "water_depth": (translate("Median depth to water, m"), rounded),
        "waterlogged": (translate("Waterlogged ground"), share_text),
        "intensity_increment": (translate("Mean intensity increment"), lambda value: number(value, "+.2f")),
        "liquefiable": (translate("Ground whose liquefaction index requires a study"), share_text),
        "unstable": (translate("Slopes that are unstable with no earthquake"), share_text),
        "pass": (translate("Sites that pass"), str),
        "incomplete": (translate("Sites that are incomplete"), str),
        "fail": (translate("Sites that fail"), str),
    }
    return [
        [title, text(effect["present"][name]), text(effect["forecast"][name])]
        for name, (title, text) in lines.items()
        if name in effect["present"]
    ]
