"""The report's page: first what a planner needs, then the interactive map, then what it all rests on."""

from datetime import date
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from microzone.fields.words import system_name
from microzone.language import translate
from microzone.outputs.figures.maps import sheet_path
from microzone.outputs.report import summary
from microzone.outputs.report.atlas import data_address, packed_atlas
from microzone.outputs.report.earthquake import LevelSection
from microzone.outputs.report.ground_failure import ground_failure_section
from microzone.outputs.report.profiles import ReportProfiles
from microzone.outputs.templates import render
from microzone.outputs.themes import Themes
from microzone.results.results import Results
from microzone.version import __version__


def write_report(
    results: Results,
    by_level: list[Themes],
    sections: list[LevelSection],
    profiles: dict[str, list[ReportProfiles]],
    figures: list[Path],
) -> None:
    """Write report.html. The map sheets must be drawn first, because the page shows one of them.

    `figures` are the pictures that compare the model with measurements.
    """
    themes = by_level[0]
    leading = summary.leading_theme(themes)
    sheet = sheet_path(results, leading)
    failures = [summary.failures(results, name) for name in ("sites", "drains")]
    notes = {
        kind: [translate(note.template, **note.values) for note in results.notes if note.kind == kind]
        for kind in ("warning", "assumption", "unconfirmed")
    }
    page = render(
        "report/report.html",
        results=results,
        project=results.settings,
        system=system_name(results.crs),
        computed=f"{date.today().isoformat()}, microzone {__version__}",
        rasters=themes.rasters,
        leading=leading,
        sheet=data_address(sheet.read_bytes()),
        sheet_name=sheet.stem,
        headlines=summary.headlines(results, themes),
        areas=summary.areas(results, leading),
        bases=summary.bases(results, themes),
        failure=ground_failure_section(results),
        level_sections=sections,
        zones=summary.zone_table(results, summary.ZONE_COLUMNS, with_remarks=not sections),
        failures=[found for found in failures if found],
        limits=summary.limits(themes),
        ranges=summary.ranges(results, themes),
        validation=summary.validation(results),
        notes=notes,
        figures=[data_address(path.read_bytes()) for path in figures],
        atlas=packed_atlas(results, by_level, profiles),
        asset=asset,
        counted=summary.counted,
        share_text=summary.share_text,
    )
    (results.folder / "report.html").write_text(page, encoding="utf-8")


def asset(name: str) -> Markup:
    """The text of a script or style sheet of this package, to be put into the page."""
    text = (files(__package__) / name).read_text(encoding="utf-8")
    # With its last line, a browser would ask for a source map that is not there.
    code, _, _ = text.partition("//# sourceMappingURL")
    return Markup(code)
