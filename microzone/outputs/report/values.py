"""Attributes, cells and checks as the interactive map lists them."""

from typing import Any

import numpy as np
import pandas as pd

from microzone.arrays import Floats
from microzone.field import Field
from microzone.fields import field_named
from microzone.fields.caveats import Doubts, status_of, translated_caveat
from microzone.fields.cell_remarks import cell_remark
from microzone.fields.words import base_field_of, class_text, label_of, sentences, text_of
from microzone.language import translate
from microzone.outputs.legend import VERDICT_COLOURS
from microzone.results.layers import GisLayer, fields_of
from microzone.results.results import Results
from microzone.results.zones import code_columns, spectra_of_level

_VERDICT_FIELDS = ("verdict", "governing_check", "utilisation")
# These attributes of each layer head the panel that a click opens.
_AT_THE_TOP = {
    "boreholes": ("unit", "vs_source", "period", "cell_period", "period_basis", "intensity"),
    "polygons": ("unit", "basis", "borehole_count"),
    "zones": (
        "intensity",
        "intensity_increment",
        "amplification_class",
        "period_class",
        "design_pga",
        "reaches_bedrock",
        "area",
    ),
    "sites": (
        *_VERDICT_FIELDS,
        "borehole",
        "screen_result",
        "resonance_advice",
        "adverse_logs",
        "required_studies",
    ),
    "drains": (*_VERDICT_FIELDS, "length", "outlet_spacing"),
    "measurements": ("measured_period", "quality", "computed_period", "misfit", "role"),
}


def encode_column(
    field: Field, values: np.ndarray | pd.Series, doubts: Doubts | None = None
) -> dict[str, Any]:
    """Encode a field's values compactly, as the texts that the page shows.

    `texts` holds each distinct text once, and the first is the empty text of no-data. The running sum of
    `steps` is each row's index in `texts`. The text of a doubtful row ends with the status of its caveat.
    """
    if pd.api.types.is_float_dtype(values):
        values = _three_figures(np.asarray(values, float))
    codes, distinct = pd.factorize(values, sort=True)
    texts = ["", *(text_of(field, value) for value in distinct)]
    codes = codes + 1
    if doubts and doubts.caveat:
        plain_texts = list(texts)
        caveat_of_row, caveats = pd.factorize(doubts.texts.ravel())
        statuses = [status_of(caveat) for caveat in caveats]
        for status in dict.fromkeys(statuses):
            has_status = np.isin(caveat_of_row, np.flatnonzero(np.array(statuses) == status))
            codes = np.where(has_status, codes + len(texts), codes)
            texts += [f"{text}\n{translate(status).lower()}" for text in plain_texts]
    return {"label": label_of(field), "texts": texts, "steps": np.diff(codes, prepend=0).tolist()}


def attributes_of(results: Results, layer: GisLayer) -> list[dict[str, Any]]:
    """A layer's attributes as encoded columns, each with its `place` in the panel."""
    table = results.layers[layer.name]
    attributes = []
    for name, field in fields_of(layer.name, table).items():
        if name in (layer.key, "remark"):
            continue
        attribute = encode_column(field, table[field.name], results.doubts_in_table(field, table))
        if field.name == "not_checked":
            attribute["texts"] = [_check_names_text(text) for text in attribute["texts"]]
        attribute["place"] = _place_in_panel(layer, field)
        attributes.append(attribute)
    return attributes


def checks_of(results: Results, layer: GisLayer) -> dict[str, Any] | None:
    """A layer's checks as encoded columns, and the row at which each feature's checks start."""
    if not layer.checks:
        return None
    features = results.layers[layer.name]
    checks = results.layers[layer.checks]
    feature_of_check = pd.Index(features[layer.key]).get_indexer(checks[layer.key])
    checks = checks.iloc[np.argsort(feature_of_check, kind="stable")]
    starts = np.searchsorted(np.sort(feature_of_check), np.arange(len(features) + 1))

    fields = fields_of(layer.checks, checks)
    columns = {name: encode_column(field, checks[name]) for name, field in fields.items()}
    del columns[layer.key]
    for name, translated in (("unit", translate), ("clause", _clause_text), ("note", _note_text)):
        columns[name]["texts"] = [translated(text) for text in columns[name]["texts"]]
    colours = {translate(verdict): colour for verdict, colour in VERDICT_COLOURS.items()}
    advice = {"when": translate("yes"), "word": translate("Advice only")}
    return {"columns": columns, "starts": starts.tolist(), "colours": colours, "advice": advice}


def spectra_of(results: Results, layer: GisLayer) -> list[list[dict[str, Any]]]:
    """The spectra of each zone at each level, with the caveat of its shaking. Other layers have none."""
    if layer.name != "zones":
        return []
    by_zone: list[list[dict[str, Any]]] = [[] for _ in range(len(results.layers["zones"]))]
    for of_level in results.at_each_level:
        spectra = spectra_of_level(of_level)
        if of_level.level is None or spectra.empty:
            continue
        zones = of_level.layers["zones"]
        caveats = of_level.doubts_in_table(field_named("pga_mean"), zones).texts
        row_of_zone = {name: row for row, name in enumerate(zones["zone_id"])}
        for name, rows in spectra[spectra["period"] > 0].round(4).groupby("zone_id"):
            row = row_of_zone[name]
            curves = rows[["period", "acceleration", "mean", "minimum", "maximum", "rock"]].to_dict("list")
            codes = rows[list(code_columns(rows))].dropna(axis="columns")
            about = {
                "level": of_level.level.title,
                "codes": codes.to_numpy().T.tolist(),
                "caveat": caveats[row] and translated_caveat(caveats[row]),
            }
            by_zone[row].append(curves | about)
    return by_zone


def remarks_of(results: Results, layer: GisLayer) -> dict[int, str]:
    """By row: why a borehole differs from the cell that it stands in, or the remark on a zone."""
    table = results.layers[layer.name]
    if layer.name == "zones":
        return table["remark"].dropna().to_dict()
    if "cell_cause" not in table:
        return {}
    rows = np.flatnonzero(table["cell_cause"].notna())
    return {int(row): cell_remark(table.iloc[row].to_dict()) for row in rows}


def site_tallies(results: Results, layer: GisLayer) -> dict[int, list[tuple[str, str]]]:
    """Count the verdicts of the sites that lie in each zone, or that were checked on each borehole.

    The answer gives a colour and a text for each verdict, by the row of the zone or borehole.
    """
    sites = results.layers.get("sites")
    if sites is None or layer.name not in ("zones", "boreholes"):
        return {}
    features = results.layers[layer.name]
    if layer.name == "zones":
        site_rows, feature_rows = features.sindex.query(sites.representative_point(), "intersects")
    else:
        site_rows = np.arange(len(sites))
        feature_rows = pd.Index(features["borehole"]).get_indexer(sites["borehole"])
    verdicts = sites["verdict"].to_numpy()[site_rows]
    counts = pd.DataFrame({"row": feature_rows, "verdict": verdicts}).value_counts()
    tallies: dict[int, list[tuple[str, str]]] = {}
    for (row, verdict), count in counts.sort_index().items():
        tally = (VERDICT_COLOURS[verdict], f"{translate(verdict)}: {count}")
        tallies.setdefault(int(row), []).append(tally)
    return tallies


def _place_in_panel(layer: GisLayer, field: Field) -> str:
    """Where an attribute is listed: at the top, among the results, or behind a further click."""
    if field.name in (*_AT_THE_TOP[layer.name], "intensity_caveat"):
        return "top"
    is_mean_of_main_field = field.name.endswith("_mean") and base_field_of(field).main
    return "results" if field.main or is_mean_of_main_field else "more"


def _check_names_text(names: str) -> str:
    """Translate a list of the names of checks, which commas separate."""
    return ", ".join(class_text(name) for name in names.split(", "))


def _clause_text(reference: str) -> str:
    """Translate the name of the code that starts a reference, and leave the numbers as they are."""
    code, _, clause = reference.partition(" ")
    return f"{translate(code)} {clause}"


def _note_text(note: str) -> str:
    return " ".join(sentences(note))


def _three_figures(values: Floats) -> Floats:
    """Round values as `words.rounded` prints them, so that equal texts are found before any is printed."""
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10 ** np.clip(2 - np.floor(np.log10(np.abs(values))), 0, 4)
    return np.round(values * scale) / scale
