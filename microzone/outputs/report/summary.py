"""The figures and tables that the report prints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from microzone.field import Field
from microzone.fields import field_named
from microzone.fields.caveats import status_of
from microzone.fields.words import class_text, label_of, rounded, sentences, text_of, title_of
from microzone.grid import M2_PER_KM2
from microzone.language import number, translate
from microzone.outputs.legend import NO_CLASS, VERDICT_COLOURS
from microzone.outputs.themes import CELLS, DOTS, FULL_COVER, NO_DATA, Theme, Themes
from microzone.results.layers import GisLayer, fields_of, layer_named, numbers_of
from microzone.results.results import Results

_MOST_ZONES = 40
_MOST_FAILURES = 20
ZONE_COLUMNS = (
    "zone_id",
    "intensity",
    "intensity_increment",
    "amplification_class",
    "period_class",
    "area",
    "borehole_count",
    "period_mean",
    "vs30_mean",
    "pga_mean",
    "intensity_shaking_mean",
)


@dataclass(frozen=True)
class ReportTable:
    """A printed table, in which the first cell of each row names a feature of `layer`.

    `columns` gives each column's label and whether it holds numbers. `left_out` more rows are not printed.
    `remarks` has a text to print under each row, or is empty.
    """

    layer: str
    columns: list[tuple[str, bool]]
    rows: list[list[str]]
    left_out: int
    remarks: tuple[str, ...] = ()


def leading_theme(themes: Themes) -> Theme:
    """The theme that the report opens with: the zones, or else the intensity or its increment."""
    main = {theme.field.name: theme for theme in themes.main}
    return themes.of_layer("zones") or main.get("intensity") or main["intensity_increment"]


def headlines(results: Results, themes: Themes) -> list[tuple[str, str]]:
    """The few figures that head the report, each with its caption."""
    period = next(theme for theme in themes.main if theme.field.name == "period")
    leading = leading_theme(themes)
    if leading.field.classes:
        leading = themes.of_finest("amplification")
    figures = [
        _range_headline(results, leading),
        _range_headline(results, period),
        (rounded(results.area.area / M2_PER_KM2), translate("Study area, km²")),
    ]
    for name in ("zones", "boreholes", "measurements", "sites"):
        if name in results.layers:
            figures.append(_count_headline(results, name))
    return figures


def areas(results: Results, theme: Theme) -> list[tuple[str, str, str, float]]:
    """Each class of a map, the highest first: its label, colour, area in km² and fraction of the whole."""
    if theme.layer == "boreholes":
        return []
    classes = theme.legend.classify(_values(results, theme)).ravel()
    if theme.layer == CELLS:
        _, extent = results.preview(theme.field.name, 1)
        west, east, south, north = extent
        cell_area = (east - west) * (north - south) / len(classes)
        sizes = np.full(len(classes), cell_area)
    else:
        sizes = results.layers[theme.layer].area.to_numpy()
    has_data = classes != NO_CLASS
    class_areas = np.bincount(classes[has_data], weights=sizes[has_data], minlength=len(theme.legend.labels))
    rows = list(zip(theme.legend.labels, theme.legend.colours, class_areas, strict=True))
    rows.reverse()
    if class_areas.sum() < FULL_COVER * results.area.area:
        rows.append((translate("No data"), NO_DATA, results.area.area - class_areas.sum()))
    total = sum(area for _, _, area in rows)
    return [(label, colour, rounded(area / M2_PER_KM2), area / total) for label, colour, area in rows]


def bases(results: Results, themes: Themes) -> list[dict[str, Any]]:
    """What the period and Vs30 rest on: the area on each basis, or with no map the count of boreholes."""
    tables = []
    for name in ("period_basis", "vs30_basis"):
        theme = themes.of_finest(name)
        boreholes = counted(results.layers["boreholes"][name])
        tables.append({"label": theme.label, "areas": areas(results, theme), "boreholes": boreholes})
    return tables


def zone_table(results: Results, columns: Sequence[str], with_remarks: bool) -> ReportTable | None:
    """The table of the largest zones, if there are any."""
    zones = results.layers.get("zones")
    if zones is None or zones.empty:
        return None
    largest = zones.loc[zones.area.nlargest(_MOST_ZONES).index].sort_index()
    names = [name for name in columns if name in zones]
    table = _report_table(results, largest, names, layer="zones", source="zones", total=len(zones))
    if not with_remarks:
        return table
    remarks = largest["remark"].fillna("")
    if "reason" in largest:
        remarks = remarks + [" " + translate("Reason: {reason}", reason=text) for text in largest["reason"]]
    return replace(table, remarks=tuple(remarks.str.strip()))


def failures(results: Results, name: str) -> dict[str, Any] | None:
    """The verdicts of a checked layer, and the failing features with the check that governs each."""
    features = results.layers.get(name)
    if features is None or features.empty:
        return None
    layer = layer_named(name)
    checks = results.layers[layer.checks]
    if "advisory" in checks:
        checks = checks[~checks["advisory"].astype(bool)]
    failed = checks[checks["verdict"] == "fail"]
    # A failure with no finite ratio, such as a footing that overturns, is the worst.
    failed = failed.sort_values("utilisation", ascending=False, na_position="first")
    counts = features["verdict"].value_counts()
    verdicts = reversed(field_named("verdict", name).classes)
    return {
        "title": translate(layer_named(layer.checks).title),
        "verdicts": [
            (VERDICT_COLOURS[verdict], translate(verdict), counts.get(verdict, 0)) for verdict in verdicts
        ],
        "failed": counted(failed["check"]),
        "unchecked": counted(checks["check"][checks["verdict"] == "not checked"]),
        "table": _failure_table(results, layer, failed.drop_duplicates(layer.key)),
    }


def limits(themes: Themes) -> list[str]:
    """A sentence for each caveat that applies to the main maps."""
    maps_by_caveat: dict[tuple[str, str], list[tuple[float, Field]]] = {}
    for theme in themes.main:
        for mark in theme.marks:
            maps_by_caveat.setdefault((mark.pattern, mark.text), []).append((mark.share, theme.field))
    dotted = "{caveat} ({share} of the results). Dotted on these maps: {fields}."
    hatched = "{caveat} ({share} of the results). Hatched on these maps: {fields}."
    return [
        translate(
            dotted if pattern == DOTS else hatched,
            caveat=caveat,
            share=share_text(max(share for share, _ in maps)),
            fields="; ".join(title_of(field) for _, field in maps),
        )
        for (pattern, caveat), maps in maps_by_caveat.items()
    ]


def ranges(results: Results, themes: Themes) -> list[list[str]]:
    """The least, median and greatest value of each main field, and its caveat."""
    rows = []
    for theme in themes.main:
        values = np.nanpercentile(_values(results, theme), [0, 50, 100], method="nearest")
        texts = [text_of(theme.field, value) for value in values]
        rows.append([label_of(theme.field), *texts, _caveat_extent(theme)])
    return rows


def validation(results: Results) -> list[list[str]]:
    """The cross-validation of each field, as a row of texts.

    A row gives the number of boreholes left out in turn, the error with and without the ground model,
    and how often the stated range held the true value.
    """
    rows = []
    for name, scores in results.findings.get("validation", {}).items():
        row = [
            title_of(field_named(name, "validation")),
            str(scores["boreholes"]),
            _error_text(scores["error"], scores["scale"]),
            _error_text(scores["error_without_model"], scores["scale"]),
            share_text(scores["range_holds"]),
        ]
        rows.append(row)
    return rows


def counted(classes: pd.Series) -> str:
    """List each class with its count, the commonest first."""
    counts = classes.value_counts()
    return ", ".join(f"{class_text(name)} ({count})" for name, count in counts.items() if count)


def share_text(share: float) -> str:
    """Write a fraction as a percentage, which is never rounded to none or to all."""
    if 0 < share < 0.01:
        return "< 1%"
    if 0.99 < share < 1:
        return "> 99%"
    return f"{share:.0%}"


def _error_text(error: float, scale: str) -> str:
    """Write an error of the logarithm as a factor, and any other as plus or minus."""
    if scale == "ln":
        return f"× {number(np.exp(error), '.2f')}"
    return f"± {number(error, '.2f')}"


def _count_headline(results: Results, name: str) -> tuple[str, str]:
    """The number of a layer's features, and its caption."""
    features = results.layers[name]
    if name == "boreholes":
        # Boreholes elsewhere must not make a town look well explored.
        inside = int(features.intersects(results.area).sum())
        if inside < len(features):
            return str(inside), translate("Boreholes in the study area, of {total}", total=len(features))
    return str(len(features)), translate(layer_named(name).title)


def _range_headline(results: Results, theme: Theme) -> tuple[str, str]:
    """The least and greatest value of a theme, and their caption."""
    # Adding zero turns a negative zero into a plain one.
    least, greatest = np.nanpercentile(_values(results, theme), [0, 100]).round(2) + 0.0
    text = number(least, ".2g")
    if number(greatest, ".2g") != text:
        text += f" … {number(greatest, '.2g')}"
    caption = label_of(theme.field)
    if theme.hatching:
        caption += f"; {_caveat_extent(theme).lower()}"
    return text, caption


def _caveat_extent(theme: Theme) -> str:
    """The status of a theme's caveat and the percentage that it applies to, or nothing if it has none."""
    if not theme.hatching:
        return ""
    return f"{theme.hatching.status}: {share_text(theme.hatching.share)}"


def _values(results: Results, theme: Theme) -> np.ndarray:
    """The numbers that a theme maps, from its raster or from its layer."""
    if theme.layer == CELLS:
        return results.finest_values(theme.field.name)
    return numbers_of(theme.field, results.layers[theme.layer])


def _failure_table(results: Results, layer: GisLayer, governing: pd.DataFrame) -> ReportTable:
    """The table of the worst failures, from the governing check of each failing feature."""
    names = [layer.key, "check", "demand", "capacity", "unit", "utilisation"]
    shown = governing.head(_MOST_FAILURES)
    table = _report_table(results, shown, names, layer=layer.name, source=layer.checks, total=len(governing))
    check_column = names.index("check")
    unit_column = names.index("unit")
    for row, check in zip(table.rows, shown.itertuples(), strict=True):
        row[unit_column] = translate(row[unit_column])
        # Where no ratio shows why a check fails, the first sentence of its note does.
        if pd.isna(check.utilisation) and check.note:
            row[check_column] += f". {sentences(check.note)[0]}"
    return table


def _report_table(
    results: Results, rows: pd.DataFrame, names: list[str], layer: str, source: str, total: int
) -> ReportTable:
    """Word the named columns of some rows, which are taken from `total` rows of the table `source`."""
    fields = fields_of(source, rows)
    headers = []
    columns = []
    for name in names:
        field = fields[name]
        headers.append((label_of(field), field.kind == "number"))
        cells = zip(rows[name], results.doubts_in_table(field, rows).texts, strict=True)
        columns.append([_cell_text(field, value, caveat) for value, caveat in cells])
    texts = [list(row) for row in zip(*columns, strict=True)]
    return ReportTable(layer, headers, texts, left_out=total - len(rows))


def _cell_text(field: Field, value: Any, caveat: str | None) -> str:
    """A value as it is shown, followed by the status of its caveat if it has one."""
    text = text_of(field, value)
    if caveat:
        text += f" ({translate(status_of(caveat)).lower()})"
    return text
