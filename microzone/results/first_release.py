"""A folder of the first release: the flags that its fields rest on, and the fields that meant less then."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from microzone.field import Field

# The patterns of the fields' names, by the flag that they rest on.
_FIELDS_OF_FLAG = {
    "reaches_bedrock": (
        "period*",
        "amplification*",
        "peak_period",
        "increment_resonance",
        "class_khachiyan",
        "class_armenia",
        "k0",
    ),
    "vs30_logged": ("vs30", "class_sp_14", "class_eurocode_8", "class_asce_*"),
    "water_known": ("intensity", "intensity_increment", "probability_*"),
    "response_valid": (
        "pg[avd]",
        "pg[avd]_ratio",
        "sa_*",
        "fa_*",
        "increment_response",
        "peak_strain",
        "liquefaction_index",
        "liquefaction_settlement",
    ),
    "liquefaction_complete": ("liquefaction_index", "liquefaction_settlement"),
}
_CLASSES_WITH_LIQUEFACTION = ("class_sp_14", "class_eurocode_8", "class_asce_*")
# That release put rock right under a short log, so these were lower bounds and not best estimates.
_LOWER_BOUNDS = ("period*", "class_khachiyan*")


def has_best_estimates(attributes: Collection[str]) -> bool:
    """Whether results whose boreholes have these attributes went on below short logs."""
    return "period_least" in attributes


def as_first_released(field: Field) -> Field:
    """A field as it is in results that have no best estimates."""
    if field.layer or not _matches(field.name, _LOWER_BOUNDS):
        return field
    description = "A lower bound where reaches_bedrock is false"
    return replace(field, description=description, lower_bound_unless="reaches_bedrock")


def first_release_flags(record: Mapping[str, Any], attributes: Collection[str]) -> dict[str, tuple[str, ...]]:
    """The flags of each field, given run.json and the attributes of the boreholes.

    That release did not pass doubts on from one field to the next. It did store the flags, so they are
    passed on here.
    """
    patterns = dict(_FIELDS_OF_FLAG)
    intensities = patterns["water_known"]
    method = record["settings"]["intensity"]["method"]
    if method == "response":
        patterns["response_valid"] += intensities
    elif "resonance" in method:
        patterns["reaches_bedrock"] += intensities
    if record["settings"]["response"]["method"] != "linear":
        patterns["response_valid"] += ("period_lengthened", "amplification_*_storeys")
    if "liquefaction_index" in attributes:
        patterns["response_valid"] += _CLASSES_WITH_LIQUEFACTION
        patterns["liquefaction_complete"] += _CLASSES_WITH_LIQUEFACTION

    rasters = [file.removesuffix(".tif") for file in record.get("grid", {}).get("rasters", {})]
    flags = {}
    for name in (*attributes, *rasters):
        of_field = [flag for flag in patterns if flag in attributes and _matches(name, patterns[flag])]
        if of_field:
            flags[name] = tuple(of_field)
    return flags


def _matches(name: str, patterns: Collection[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
