"""The QGIS style of each layer and raster."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
import shapely
from markupsafe import Markup

from microzone.field import Field
from microzone.fields.words import label_of, text_of
from microzone.language import decimals, translate
from microzone.outputs.figures.style import INK
from microzone.outputs.studies import HAZARD_COLOURS, study_keys
from microzone.outputs.templates import render
from microzone.outputs.themes import DOTS, HATCH, NO_DATA, Mark, Theme, Themes
from microzone.results.caveats import ESTIMATED_ROW
from microzone.results.layers import MOST_NAMED_BOREHOLES, ZONE_LAYERS, GisLayer, fields_of, flag_attribute
from microzone.results.results import Results

QGIS_VERSION = "3.22.0"
# QGIS has these names for the symbols of shapes with 0, 1 and 2 dimensions.
_SYMBOL_TYPES = {0: "marker", 1: "line", 2: "fill"}


@dataclass(frozen=True)
class QgisStyle:
    """How QGIS draws one layer. `body` is the XML that goes into a project's layer."""

    body: Markup
    has_labels: bool = False

    @property
    def document(self) -> str:
        """The style as a QML document that stands alone."""
        return str(render("qgis/style.xml", style=self, version=QGIS_VERSION))


@dataclass(frozen=True)
class StyleRule:
    """How to paint the features for which the QGIS expression `test` is true.

    `paint` is a colour, or one of the words `hatch`, `dots`, `lines` and `outline`.
    """

    label: str
    test: str
    paint: str


def write_raster_styles(themes: Themes) -> None:
    """Write a QML file beside each raster, which QGIS applies when the raster is opened."""
    for name, theme in themes.rasters.items():
        path = themes.results.raster_path(name).with_suffix(".qml")
        path.write_text(raster_style(theme).document, encoding="utf-8")


def raster_style(theme: Theme) -> QgisStyle:
    """The style of a raster, in the classes of its theme."""
    legend = theme.legend
    # QGIS puts a value that equals a limit in the class below, and we put it in the class above.
    lowered_breaks = [limit - 1e-6 * max(abs(limit), 1) for limit in legend.breaks]
    upper_limits = [*lowered_breaks, "inf"]
    items = list(zip(upper_limits, legend.colours, legend.labels, strict=False))
    remark = ""
    if theme.hatching:
        files = ", ".join(f"{flag}.tif" for flag in theme.hatching.caveat.flags)
        remark = translate("{caveat}; see the zeros of {files}", caveat=theme.hatching.text, files=files)
    if theme.field.missing != Field.missing:
        blank = translate("Blank: {meaning}", meaning=translate(theme.field.missing).lower())
        remark = f"{blank}. {remark}" if remark else blank
    return QgisStyle(render("qgis/raster.xml", items=items, remark=remark))


def layer_style(layer: GisLayer, table: pd.DataFrame, theme: Theme | None) -> QgisStyle:
    """The style of a vector layer or a table: in the classes of its theme, or plain if it has none."""
    rules = _theme_rules(theme, table) if theme else _plain_rules(layer, table)
    if layer.name in ZONE_LAYERS and (table["borehole_count"] == 0).any():
        rules.append(StyleRule(translate("No borehole in the zone"), '"borehole_count" = 0', "lines"))
    return vector_style(layer, table, rules)


def vector_style(layer: GisLayer, table: pd.DataFrame, rules: list[StyleRule]) -> QgisStyle:
    """A style that paints a layer by the given rules, and shows its attributes in the reader's language."""
    fields = fields_of(layer.name, table)
    symbol_type = None
    if "geometry" in table:
        symbol_type = _SYMBOL_TYPES.get(shapely.get_dimensions(table["geometry"]).max())
    label = _label_expression(layer, table)
    body = render(
        "qgis/vector.xml",
        layer=layer,
        shape=symbol_type,
        rules=rules,
        label=label,
        aliases={name: label_of(field) for name, field in fields.items()},
        value_maps=_value_maps(fields, table),
    )
    return QgisStyle(body, has_labels=bool(label))


def caveat_rule(mark: Mark, results: Results) -> StyleRule:
    """The rule that draws a raster's mark from the layer of caveats."""
    rows = (ESTIMATED_ROW,) if mark.pattern == DOTS else tuple(map(results.stored_name, mark.caveat.flags))
    return _rule_of_rows(mark.text, rows)


def _rule_of_rows(label: str, rows: Sequence[str]) -> StyleRule:
    test = " OR ".join(f'"flag" = {_quoted(row)}' for row in rows)
    return StyleRule(label, test, DOTS if ESTIMATED_ROW in rows else HATCH)


def _value_maps(fields: dict[str, Field], table: pd.DataFrame) -> dict[str, dict[str, str]]:
    """For each attribute that holds classes, the stored value of each text that QGIS shows."""
    value_maps = {}
    for name, field in fields.items():
        if field.classes and table[name].dropna().isin(field.classes).all():
            value_maps[name] = {text_of(field, value): value for value in field.classes}
    return value_maps


def _label_expression(layer: GisLayer, table: pd.DataFrame) -> str:
    """The QGIS expression for the text beside each feature, or nothing if the layer has no labels."""
    if layer.name in ZONE_LAYERS:
        name = '"zone_id"' if "zone_id" in table else "'№', \"zone\""
        if not table["period_class"].any():
            return f"concat({name})"
        decimal_sign = decimals("0.0")[1]
        before, after = map(_quoted, translate("period {limits} s", limits="|").split("|"))
        return (
            f"""concat({name}, char(10), {before}, replace("period_class", '.', '{decimal_sign}'), {after})"""
        )
    has_few_boreholes = layer.name == "boreholes" and len(table) <= MOST_NAMED_BOREHOLES
    if has_few_boreholes or layer.name == "next_boreholes":
        return f'"{layer.key}"'
    return ""


def _theme_rules(theme: Theme, table: pd.DataFrame) -> list[StyleRule]:
    """A rule for each class of a theme, then one for no-data and one for its caveat, where they occur."""
    attribute = f'"{theme.field.name}"'
    legend = theme.legend
    if theme.field.classes:
        tests = [f"{attribute} = {_quoted(theme.field.classes[index])}" for index in legend.categories]
    else:
        lower_tests = [f"{attribute} IS NOT NULL", *(f"{attribute} >= {limit}" for limit in legend.breaks)]
        upper_tests = [*(f" AND {attribute} < {limit}" for limit in legend.breaks), ""]
        tests = [lower + upper for lower, upper in zip(lower_tests, upper_tests, strict=True)]
    classes = zip(legend.labels, tests, legend.colours, strict=True)
    rules = [StyleRule(label, test, colour) for label, test, colour in classes]
    if table[theme.field.name].isna().any():
        rules.append(StyleRule(translate(theme.field.missing), f"{attribute} IS NULL", NO_DATA))
    for mark in theme.marks:
        test = " OR ".join(f'NOT "{flag_attribute(flag, table)}"' for flag in mark.caveat.flags)
        if mark.pattern == DOTS:
            test += f' AND "{flag_attribute("ground_supported", table)}"'
        rules.append(StyleRule(mark.text, test, mark.pattern))
    return rules


def _plain_rules(layer: GisLayer, table: pd.DataFrame) -> list[StyleRule]:
    """The rules of a layer that is not coloured by a field."""
    if layer.name == "boreholes":
        kinds = {
            True: StyleRule(translate("Borehole"), '"reaches_bedrock"', INK),
            False: StyleRule(translate("Borehole short of bedrock"), 'NOT "reaches_bedrock"', "#ffffff"),
        }
        return [rule for reaches, rule in kinds.items() if (table["reaches_bedrock"] == reaches).any()]
    if layer.name == "required_studies":
        return [
            StyleRule(key.title, f'"hazard" = {_quoted(key.hazard)}', key.colour) for key in study_keys(table)
        ]
    if layer.name == "faults":
        return [StyleRule(translate(layer.title), "", HAZARD_COLOURS["fault"])]
    if layer.name == "caveats":
        rows = zip(table["flag"], table["reason"], strict=True)
        return [_rule_of_rows(translate(reason), [flag]) for flag, reason in rows]
    return [StyleRule(translate(layer.title), "", "outline")]


def _quoted(text: str) -> str:
    """A text as a literal of a QGIS expression."""
    return "'" + text.replace("'", "''") + "'"
