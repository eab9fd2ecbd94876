"""Everything that is drawn or written from the results for people to read, in order."""

from microzone.language import in_language
from microzone.outputs.figures.curves import draw_unit_curves
from microzone.outputs.figures.design_spectra import draw_design_spectra
from microzone.outputs.figures.maps import draw_sheets
from microzone.outputs.figures.measurements import draw_measurements
from microzone.outputs.qgis.default_styles import write_default_styles
from microzone.outputs.qgis.project import write_project
from microzone.outputs.qgis.styles import write_raster_styles
from microzone.outputs.report.earthquake import level_section
from microzone.outputs.report.page import write_report
from microzone.outputs.report.profiles import ReportProfiles
from microzone.outputs.themes import Themes
from microzone.outputs.workbook import write_workbook
from microzone.progress import Progress
from microzone.results.results import Results


def deliver(results: Results, profiles: dict[str, list[ReportProfiles]], progress: Progress) -> None:
    """Add the styles, the QGIS project, the map sheets, the workbook and the report to the folder."""
    with in_language(results.settings["language"]):
        progress("Writing the QGIS project", 0)
        by_level = [Themes(of_level) for of_level in results.at_each_level]
        write_default_styles(results, by_level[0])
        write_project(results, by_level)
        sections = []
        for themes in by_level:
            write_raster_styles(themes)
            draw_sheets(themes, progress)
            if results.levels:
                sections.append(level_section(themes, draw_design_spectra(themes.results)))
        draw_unit_curves(results)
        progress("Writing the report", 0)
        write_workbook(results)
        write_report(results, by_level, sections, profiles, draw_measurements(results))
