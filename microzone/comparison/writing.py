"""changes.gpkg and changes.html."""

import io
import json
from os import PathLike
from pathlib import Path

import geopandas as gpd
import matplotlib as mpl
import pandas as pd

from microzone.comparison.causes import changed_boreholes, changed_inputs, changed_settings
from microzone.comparison.ground import changed_areas, changed_parcels, paired_zones, parcels_of
from microzone.fields.changes import Change
from microzone.fields.words import rounded
from microzone.language import decimals, in_language, translate
from microzone.outputs.figures.cartography import LegendKey, MapSheet
from microzone.outputs.figures.painting import draw_polygons
from microzone.outputs.figures.style import INK, STYLE
from microzone.outputs.report.atlas import data_address
from microzone.outputs.report.page import asset
from microzone.outputs.templates import render
from microzone.results.folder import files_in, staged_results
from microzone.results.geopackage import as_write_failure, write_table
from microzone.results.opening import open_results
from microzone.results.results import Results

_RECORD = "changes.files"
_COLOURS = {
    Change.NEWLY_ZONED: "#009e73",
    Change.NO_LONGER_ZONED: "#737373",
    Change.DEGREE_RAISED: "#d55e00",
    Change.DEGREE_LOWERED: "#0072b2",
    Change.OTHER_CLASS: "#cc79a7",
    Change.OTHER_SPECTRUM: "#f0e442",
    Change.OTHER_NAME: "#d9d9d9",
}
_MAP_DPI = 130
# The page lists so many areas and parcels of each level. The GeoPackage has them all.
_MOST_ROWS = 200
_PARCEL_ATTRIBUTES_SHOWN = 2


def compare_editions(
    old_folder: str | PathLike, new_folder: str | PathLike, out: Path
) -> dict[str, pd.DataFrame]:
    """Write what changed into the folder `out`, and return the tables of the GeoPackage."""
    old = open_results(old_folder)
    new = open_results(new_folder)
    pairs = paired_zones(old, new)
    parcels = parcels_of(old, new)
    areas = [changed_areas(*pair) for pair in pairs]
    of_parcels = [None if parcels is None else changed_parcels(*pair, parcels) for pair in pairs]
    tables = {"settings": changed_settings(old, new), "inputs": changed_inputs(old, new)}
    if pairs and parcels is not None:
        tables = {"parcels": pd.concat(of_parcels, ignore_index=True), **tables}
    if pairs:
        tables = {"areas": pd.concat(areas, ignore_index=True), **tables}

    with in_language(new.settings["language"]), staged_results(out, _RECORD) as folder:
        with as_write_failure(folder):
            for name, table in tables.items():
                write_table(folder / "changes.gpkg", name, table)
        levels = [
            _level_section(name, old_zones, new_zones, of_level, parcels_changed, new)
            for (name, old_zones, new_zones), of_level, parcels_changed in zip(
                pairs, areas, of_parcels, strict=True
            )
        ]
        compared = {name for name, _, _ in pairs}
        page = render(
            "changes.html",
            old=old,
            new=new,
            levels=levels,
            uncompared=[
                name for name in dict.fromkeys(old.level_names[1:] + new.level_names) if name not in compared
            ],
            settings=_rows(tables["settings"]),
            inputs=_rows(tables["inputs"]),
            boreholes=changed_boreholes(old, new),
            asset=asset,
        )
        (folder / "changes.html").write_text(page, encoding="utf-8")
        (folder / _RECORD).write_text(json.dumps({"files": files_in(folder)}), encoding="utf-8")
    return tables


def _level_section(
    name: str,
    old_zones: gpd.GeoDataFrame,
    new_zones: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    parcels: gpd.GeoDataFrame | None,
    new: Results,
) -> dict:
    """What the page shows of one level."""
    level = new.at_level(name).level if new.levels else None
    title = level.title if level else translate("Zones")
    totals = []
    for change in Change:
        area = areas["area"][areas["change"] == change].sum()
        count = 0 if parcels is None else int((parcels["change"] == change).sum())
        if area or count:
            totals.append(
                (_COLOURS[change], translate(change), rounded(area), "–" if parcels is None else count)
            )
    parcel_rows = []
    if parcels is not None:
        own = parcels.columns[: parcels.columns.get_loc("level")].drop("geometry")[:_PARCEL_ATTRIBUTES_SHOWN]
        for _, parcel in parcels.head(_MOST_ROWS).iterrows():
            parcel_rows.append(["; ".join(map(str, parcel[own].dropna())), *_change_cells(parcel)])
    largest = areas.nlargest(_MOST_ROWS, "area")
    return {
        "title": title,
        "totals": totals,
        "map": _draw_map(title, old_zones, new_zones, areas, new) if len(areas) else "",
        "areas": [[rounded(piece["area"]), *_change_cells(piece)] for _, piece in largest.iterrows()],
        "parcels": parcel_rows,
        "left_out": len(areas) - len(largest) + (0 if parcels is None else len(parcels)) - len(parcel_rows),
    }


def _change_cells(row: pd.Series) -> list[str]:
    """The change, and then the zone, degree, period class and design acceleration, old and new."""
    cells = [translate(row["change"])]
    for name in ("zone_id", "degree", "period_class", "design_pga"):
        texts = [_text(row.get(f"{side}_{name}"), is_ours=name != "zone_id") for side in ("old", "new")]
        cells.append(" → ".join(dict.fromkeys(texts)))
    return cells


def _text(value: object, is_ours: bool) -> str:
    if pd.isna(value):  # type: ignore[call-overload]
        return "–"
    if isinstance(value, str):
        return decimals(value) if is_ours else value
    return rounded(float(value))  # type: ignore[arg-type]


def _rows(table: pd.DataFrame) -> list[list[str]]:
    return table.fillna("–").to_numpy().tolist()


def _draw_map(
    title: str,
    old_zones: gpd.GeoDataFrame,
    new_zones: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    new: Results,
) -> str:
    """The address of a sheet with the changed areas under the new borders."""
    with mpl.rc_context(STYLE):
        sheet = MapSheet(tuple(pd.concat([old_zones.geometry, new_zones.geometry]).total_bounds))
        sheet.draw_title_block([(translate("Project"), new.settings["name"] or "")])
        keys = []
        for change, colour in _COLOURS.items():
            shapes = areas.geometry[areas["change"] == change].to_numpy()
            if len(shapes):
                draw_polygons(sheet.map, shapes, facecolor=colour, linewidth=0)
                keys.append(LegendKey(translate(change), swatch={"facecolor": colour}))
        draw_polygons(sheet.map, new_zones.geometry.to_numpy(), fill=False, edgecolor=INK, linewidth=0.5)
        keys.append(LegendKey(translate("Border of a new zone"), symbol={"color": INK, "linewidth": 0.5}))
        sheet.draw_legend(translate("Changes between two editions"), title, keys)
        picture = io.BytesIO()
        sheet.figure.savefig(picture, dpi=_MAP_DPI, format="png")
    return data_address(picture.getvalue())
