"""Why a borehole's period differs from that of the cell that it stands in, in words."""

from collections.abc import Mapping
from typing import Any

from microzone.fields.boreholes import CellCause
from microzone.fields.words import rounded
from microzone.language import translate

_COMPARISON = (
    "The period is {period} s at this borehole, but {cell_period} s in its cell, whose centre lies "
    "{distance:.0f} m away. Bedrock is at {bedrock:.0f} m here and {cell_bedrock:.0f} m there."
)
_EXPLANATIONS = {
    CellCause.MAPPED_UNIT: (
        "The map gives the unit {other} bare rock or a typical column, which overrules this log."
    ),
    CellCause.BEDROCK_RASTER: "The raster of bedrock depth overrules this log.",
    CellCause.COINCIDENT_LOG: "Borehole {other} stands at the same place and disagrees. The map blends them.",
    CellCause.SMOOTHING: "The map smooths this log with the evidence around it, even at the borehole itself.",
    CellCause.OTHER_UNIT: "That centre lies in another geological unit, {other}.",
    CellCause.NEARER_LOG: "Borehole {other} is nearer to that centre, and shows other ground.",
    CellCause.BEDROCK_DEPTH: "That change of depth is the main cause. Smaller cells would follow it.",
    CellCause.OTHER_SOIL: "The main cause is that the soil's Vs changes over that distance.",
}


def cell_remark(borehole: Mapping[str, Any]) -> str:
    """The remark in the present language, from the fields of a borehole that has a `cell_cause`."""
    comparison = translate(
        _COMPARISON,
        period=rounded(borehole["period"]),
        cell_period=rounded(borehole["cell_period"]),
        distance=borehole["cell_distance"],
        bedrock=borehole["bedrock_estimate"],
        cell_bedrock=borehole["cell_bedrock"],
    )
    explanation = translate(_EXPLANATIONS[borehole["cell_cause"]], other=borehole.get("cell_other"))
    return f"{comparison} {explanation}"
