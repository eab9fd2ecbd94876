"""In headless Chromium, with real clicks."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.outputs.awkward import NAMES, TITLE
from tests.support import raster_at, read_layer, require
from tests.town import at

# Without these, Chromium calls home by itself.
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
_PIXEL = "([x, y]) => atlas.map.latLngToContainerPoint([y, x])"


@pytest.fixture(scope="module")
def browser():
    require(program := shutil.which("chromium"), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu", *OFFLINE])


@pytest.fixture
def open_report(browser, tmp_path):
    """The report, copied alone to another folder. Any error or request of the page fails the test."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 900}, offline=True), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))

    def visit(results):
        page.goto(shutil.copyfile(results / "report.html", tmp_path / "alone.html").as_uri())
        page.wait_for_selector("#legend .key")
        return page

    yield visit
    page.close()
    assert faults == []


def click(page, point):
    page.evaluate("([x, y]) => void atlas.map.setView([y, x], -1, {animate: false})", list(point))
    page.click("#map", position=page.evaluate(_PIXEL, list(point)))


def shown(page, part):
    rows = page.locator(f"#details .{part} tr").evaluate_all(
        "rows => rows.map(row => [row.cells[0].textContent, row.cells[1].firstChild.textContent])"
    )
    return dict(rows)


def test_the_summary_comes_first_and_adds_up(open_report, demo):
    page = open_report(demo)
    assert page.locator("h2").all_inner_texts()[:2] == ["Summary", "Earthquake and design values"]
    assert page.locator("#summary img").evaluate("image => image.naturalWidth") > 1500
    zones, sites = read_layer(demo, "zones"), read_layer(demo, "sites")
    rows = [text.split("\t") for text in page.locator("#areas tbody tr").all_inner_texts()]
    expected = (zones.area / 1e6).groupby(zones["intensity"]).sum().to_dict()
    assert {int(row[0]): float(row[1]) for row in rows} == pytest.approx(expected, rel=0.006)
    failing = sites.query("verdict == 'fail'").nlargest(20, "utilisation")["site"]
    assert set(page.locator("#failing-sites a").all_inner_texts()) == set(failing)


def test_a_click_anywhere_gives_the_rasters_values_and_the_zone(open_report, demo):
    page, point = open_report(demo), (402_525, 4_514_625)
    click(page, point)
    cell = shown(page, "cell")
    for label, name in (("Fundamental period, s", "period"), ("Vs30, m/s", "vs30")):
        assert float(cell[label]) == pytest.approx(raster_at(demo, name, point)[0], rel=0.006)
    zone = read_layer(demo, "zones").cx[point[0], point[1]]["zone_id"].item()
    expect(page.locator(".feature h3")).to_have_text(zone)
    expect(page.locator(".feature svg")).to_have_count(3)


def test_a_click_on_a_borehole_draws_its_curve(open_report, demo):
    page = open_report(demo)
    borehole = read_layer(demo, "boreholes").query("0.3 < peak_period < 1").iloc[0]
    click(page, borehole.geometry.coords[0])
    expect(page.locator(".feature h3")).to_have_text(borehole["borehole"])
    expect(page.locator("svg.column .rock")).to_have_count(1)
    points = page.locator("svg.curve .trace").evaluate(
        "line => [...line.points].map(point => [point.x, point.y])"
    )
    across = (min(points, key=lambda point: point[1])[0] - points[0][0]) / (points[-1][0] - points[0][0])
    assert 0.05 * 200**across == pytest.approx(borehole["peak_period"], rel=0.06)


def test_a_site_shows_its_checks_from_the_table_and_from_the_map(open_report, demo):
    page = open_report(demo)
    checks, sites = read_layer(demo, "checks"), read_layer(demo, "sites")
    link = page.locator("#failing-sites a").first
    link.click()
    expect(page.locator(".feature h3")).to_have_text(link.inner_text())
    site = sites.query("verdict == 'incomplete'").iloc[0]
    click(page, site.geometry.representative_point().coords[0])
    own = checks[checks["site"] == site["site"]]
    verdicts = own["verdict"].mask(own["advisory"], "Advice only: " + own["verdict"])
    assert page.locator(".check b").all_inner_texts() == verdicts.tolist()
    expect(page.locator("#details")).to_contain_text(own.query("verdict == 'not checked'")["note"].iloc[0])
    expect(page.locator(".feature svg")).to_have_count(2)


def test_the_switch_changes_map_legend_and_layers(open_report, demo):
    page = open_report(demo)
    page.select_option("#theme", label="Vs30, m/s")
    expect(page.locator("#legend b")).to_have_text("Vs30, m/s")
    expect(page.locator("#map img")).to_have_count(1)
    page.uncheck("[name=boreholes]")
    click(page, read_layer(demo, "boreholes").geometry[0].coords[0])
    expect(page.locator(".feature .kind")).not_to_have_text("Borehole")


def test_print_leaves_out_only_what_cannot_be_printed(open_report, demo):
    page = open_report(demo)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 672, "height": 1000})
    expect(page.locator("#explore")).to_be_hidden()
    expect(page.locator("#validation")).to_contain_text("Error of the map")
    assert page.locator(".scroll").evaluate_all("all => all.every(box => box.scrollWidth <= box.clientWidth)")


def test_names_stay_text_and_estimates_say_so_in_russian(open_report, awkward):
    page = open_report(awkward)
    expect(page.locator("h1")).to_have_text(TITLE)
    assert page.title().startswith(TITLE)
    expect(page.locator(".warnings").first).to_contain_text("обобщённый разрез")
    click(page, at(250))
    expect(page.locator(".feature h3")).to_have_text(NAMES[0])
    values = shown(page, "feature")
    assert values["Период вскрытой толщи, с"] == "0,4"
    expect(page.locator(".feature td .alarm").first).to_have_text("предварительно")
    assert "глина <i>" in values.values()
    expect(page.locator("#details h3 *, #details td i")).to_have_count(0)
    click(page, at(4550))
    expect(page.locator(".cell")).to_contain_text("Нет данных")
