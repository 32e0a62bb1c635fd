"""The report in a real browser."""

import json
import subprocess

import pytest
from playwright.sync_api import expect


@pytest.fixture
def report(browser, parkett, tmp_path):
    """Opens the report of a command. Any error or further request fails the test."""
    page = browser.new_page(offline=True)
    errors, requests = [], []
    page.on("console", lambda it: errors.append(it.text))
    page.on("pageerror", lambda it: errors.append(it.stack))
    page.on("request", lambda it: requests.append(it.url))
    file = tmp_path / "out" / "report.html"

    def open_report(line, width=1200):
        command = [parkett, *line.split(), "--out", "out"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        assert file.stat().st_size < 5_000_000
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(file.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield open_report
    page.close()
    assert errors == []
    assert requests == [file.as_uri()]


def test_the_player_steps_through_the_book(report):
    page = report("run lesson-priority")
    assert page.locator("section").first.get_attribute("id") == "player"
    for _ in range(2):
        page.click("#on")
    expect(page.locator("#sells td:first-child")).to_have_text(["Dea", "Bob", "Cem"])
    page.click("#on")
    expect(page.locator("#event")).to_contain_text("loses its place")
    expect(page.locator("#sells td:first-child")).to_have_text(["Dea", "Cem", "Bob"])
    page.click("#event a")
    expect(page.locator("#rule-text")).to_contain_text("O5: ")
    page.click("#rule button")
    page.click("#back")
    expect(page.locator("#sells .marked")).to_contain_text("Dea")
    page.click("#play")
    expect(page.locator("#when")).to_contain_text("Step 5 of")
    expect(page.locator("#answer p")).to_be_hidden()
    page.click("#answer summary")
    expect(page.locator("#answer p")).to_be_visible()


@pytest.mark.parametrize("width", [1200, 390])
def test_a_month_zooms(report, width):
    page = report("run sponsor-month", width)
    expect(page.locator(".tiles dt")).to_have_text(["Mandate", "Rating", "Fees", "Net profit"])
    expect(page.locator("#player")).to_be_hidden()
    expect(page.locator(".day")).to_have_count(22)

    def lengths():
        return page.evaluate("charts.map(it => it.scales.x.max - it.scales.x.min)")

    whole = lengths()[0]
    plot = page.locator("#price .u-over")
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    page.mouse.move(box["x"] + 0.25 * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 50, steps=5)
    page.mouse.up()
    assert lengths() == pytest.approx([whole / 4] * 5, rel=0.05)
    page.click("#zoom-all")
    page.click("#zoom-in")
    assert lengths() == pytest.approx([0.4 * whole] * 5)
    page.locator(".day").nth(5).click()
    expect(page.locator("#range")).to_contain_text("2026-03-09 08:40:00 to")
    expect(page.locator(".moment")).to_have_count(5)
    page.locator(".moment").first.click()
    assert lengths() == pytest.approx([4500] * 5)


@pytest.mark.parametrize("width", [1200, 390])
def test_a_quarter_leads_with_each_sponsors_total(report, width):
    page = report("run sponsor-quarter", width)
    expect(page.locator(".lead")).to_have_count(2)
    expect(page.locator("#totals td:first-child")).to_have_text(["steady", "lean"])
    expect(page.locator(".tiles:visible")).to_have_count(0)


def test_an_auction_has_its_curves_and_steps(report):
    page = report("run lesson-tie-breaks", 390)
    page.click("#auction-on")
    expect(page.locator("#candidates .marked")).to_contain_text("40.30")
    expect(page.locator("#steps")).to_contain_text("the highest wins")
    expect(page.locator("#curves g")).to_have_text(["demand", "supply"])


def test_stuttgart(report):
    page = report("run stuttgart-day")
    expect(page.locator("#verdict")).to_contain_text("QLP in DEMO")
    expect(page.locator("#steps")).to_contain_text("Q6")
    expect(page.locator("#auction option")).to_have_count(100)
    expect(page.locator("#depth-key")).to_be_hidden()
    expect(page.locator("#fills-key")).to_contain_text("Triangles")


def test_a_sweep_has_a_dot_for_each_candidate(report):
    page = report("sweep sponsor-month --vary days=1 --vary spread=0.5%,1%,9% --seeds 3")
    expect(page.locator("#heading")).to_have_text("Mean net profit in EUR, by spread")
    dots = page.locator(".point circle:last-child")
    half, one, nine = dots.evaluate_all("all => all.map(it => it.cx.baseVal.value)")
    assert (nine - one) / (one - half) == pytest.approx(16)
    # 9 % is more than the duty allows.
    expect(dots.last).to_have_class("hollow")


def test_names_stay_text(report, tmp_path):
    name = "</script><!--<img/src=x/onerror=console.log(1)>{{7*7}}&amp;"
    script = f"08:55:00 {name} buy 10 @ 20 id={name}\n08:56:00 b sell 10 @ 20"
    text, lines = json.dumps(name), json.dumps(script)
    instrument = "[[instrument]]\nreference_price = 20\nsymbol ="
    (tmp_path / "s.toml").write_text(
        f"title = {text}\n{instrument} {text}\nscript = {lines}\n{instrument} 'B'\n"
        f"[[sponsor]]\nparticipant = {text}\ninstrument = {text}"
    )
    page = report("run s.toml")
    assert page.title() == name
    for place in ["h1", "#verdict", "#instrument", "#price", "#calendars", "#claims"]:
        expect(page.locator(place)).to_contain_text(name)
    page.select_option("#instrument", "B")
    expect(page.locator("#auctions")).to_be_hidden()
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.parametrize("width", [1200, 390])
def test_a_mandate_has_a_bar_for_each_month(report, tmp_path, width):
    flow = "flow = { profile = 'illiquid-share', orders_per_hour = 1, moves_per_hour = 1 }"
    text = f"[[instrument]]\nsymbol = '<i>X'\nreference_price = 20\n{flow}"
    (tmp_path / "s.toml").write_text(text)
    page = report("mandate s.toml --seeds 4", width)
    expect(page.locator("h1")).to_have_text("The price of a mandate in <i>X")
    expect(page.locator("#verdict")).to_contain_text("only 4 months")
    counts = [int(it.split()[0]) for it in page.locator("#plot rect title").all_text_contents()]
    assert sum(counts) == 4
