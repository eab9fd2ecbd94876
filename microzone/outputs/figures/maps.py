"""Map sheets in PDF and PNG. What the sheets of a series have in common is drawn only once."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import matplotlib as mpl
import numpy as np

from microzone.fields.words import system_name
from microzone.language import translate
from microzone.outputs.figures.cartography import LegendKey, MapSheet
from microzone.outputs.figures.overlays import (
    draw_boreholes,
    draw_geological_boundaries,
    draw_studies,
    label_zones,
)
from microzone.outputs.figures.painting import draw_polygons, paint_theme
from microzone.outputs.figures.style import INK, STYLE
from microzone.outputs.themes import Theme, Themes
from microzone.progress import Progress, silent
from microzone.results.results import Results
from microzone.version import __version__

# These layers have a sheet of their own, with this title.
SHEET_TITLES = {"zones": "Seismic microzonation map", "sites": "Foundation checks"}
_SHEET_DPI = 180
# The sheet of sites shows this many metres of ground around them.
_SITE_MARGIN = 200.0


def draw_sheets(themes: Themes, progress: Progress) -> None:
    """Write one level's sheets: of the zones, of each main field, and at the first level of the sites."""
    results = themes.results
    zones = themes.of_layer("zones")
    sites = None if results.level_index else themes.of_layer("sites")
    whole_area = [zones, *themes.main] if zones else themes.main
    if not whole_area:
        return
    maps_folder(results).mkdir(exist_ok=True)
    with mpl.rc_context(STYLE):
        _draw_series(results, results.area.bounds, whole_area, progress)
        if "required_studies" in results.layers and results.level_index == 0:
            _draw_studies_sheet(results)
        if sites:
            # Sites often fill only a district of the study area.
            bounds = results.layers["sites"].total_bounds + _SITE_MARGIN * np.array([-1, -1, 1, 1])
            _draw_series(results, tuple(bounds), [sites], silent)


def sheet_path(results: Results, theme: Theme) -> Path:
    """The PNG file of a theme's sheet. The PDF file lies beside it."""
    name = theme.layer if theme.layer in SHEET_TITLES else theme.field.name
    return maps_folder(results) / f"{name}.png"


def studies_sheet_path(results: Results) -> Path:
    """The PNG file of the sheet of required studies."""
    return maps_folder(results) / "required_studies.png"


def maps_folder(results: Results) -> Path:
    """The folder of the sheets of the level that the results show."""
    return results.folder / "maps" / (results.level.folder if results.level else "")


def _draw_series(results: Results, bounds: tuple, themes: list[Theme], progress: Progress) -> None:
    """Write a sheet for each theme, all with the same frame, title block and boreholes."""
    sheet = MapSheet(bounds)
    sheet.draw_title_block(_title_block(results))
    borehole_keys = draw_boreholes(sheet, results)
    for done, theme in enumerate(themes):
        progress("Drawing maps", done / len(themes))
        with _erased_afterwards(sheet):
            title, heading = _headings(results, theme)
            keys = _draw_theme(sheet, results, theme)
            sheet.draw_legend(title, heading, keys + borehole_keys)
            _save(sheet, sheet_path(results, theme), title)


def _draw_studies_sheet(results: Results) -> None:
    sheet = MapSheet(results.area.bounds)
    sheet.draw_title_block(_title_block(results))
    draw_polygons(sheet.map, [results.area], fill=False, edgecolor=INK, linewidth=0.6)
    keys = draw_studies(sheet, results, is_filled=True) + draw_boreholes(sheet, results)
    title = translate("Required studies")
    sheet.draw_legend(title, translate("Blank ground may not have been assessed: see the report."), keys)
    _save(sheet, studies_sheet_path(results), title)


def _save(sheet: MapSheet, path: Path, title: str) -> None:
    sheet.figure.savefig(path, dpi=_SHEET_DPI, pil_kwargs={"compress_level": 3})
    sheet.figure.savefig(path.with_suffix(".pdf"), metadata={"Title": title})


def _draw_theme(sheet: MapSheet, results: Results, theme: Theme) -> list[LegendKey]:
    """Draw what belongs to one sheet of a series alone, and return its keys."""
    keys = paint_theme(sheet.map, results, theme)
    if theme.layer == "zones":
        # Among the borders of zones, those of the geology would only confuse.
        keys += label_zones(sheet, results)
        # The studies are those of the first level.
        if results.level_index == 0:
            keys += draw_studies(sheet, results, is_filled=False)
    elif "polygons" in results.layers:
        keys.append(draw_geological_boundaries(sheet, results))
    return keys


@contextmanager
def _erased_afterwards(sheet: MapSheet) -> Iterator[None]:
    """Remove from the sheet whatever is drawn on it inside the block."""
    before = {*sheet.map.get_children(), *sheet.page.get_children()}
    yield
    after = {*sheet.map.get_children(), *sheet.page.get_children()}
    for artist in after - before:
        artist.remove()


def _headings(results: Results, theme: Theme) -> tuple[str, str]:
    """The title of the sheet, and that of its legend unless the first serves for both."""
    if theme.layer == "zones" and "computed_zones" in results.layers:
        return translate("Seismic microzonation map, as adopted"), theme.label
    if theme.layer in SHEET_TITLES:
        return translate(SHEET_TITLES[theme.layer]), theme.label
    return theme.label, ""


def _title_block(results: Results) -> list[tuple[str, str]]:
    """The caption and text of each box of the title block."""
    code = results.crs.to_authority(min_confidence=100)
    system = f"{results.crs.name} ({':'.join(code)})" if code else system_name(results.crs)
    level = results.level
    earthquake = [(translate("Earthquake"), f"{level.title}; {level.strength}")] if level else []
    return [
        (translate("Project"), results.settings["name"] or ""),
        *earthquake,
        (translate("Coordinate system; metres, grid north"), system),
        (translate("Computed"), f"{date.today().isoformat()}, microzone {__version__}"),
        (translate("Checked by"), ""),
    ]
