"""A live market in a real browser. With SHOTS set, each page leaves a picture in that folder."""

import csv
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

PHONE, LAPTOP = (390, 780), (1200, 750)
HOSTILE = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser):
    """Opens a page on a device of its own. Any console error or outside request fails the test."""
    pages, errors, requests = [], [], []

    def open_page(url, size=PHONE):
        viewport = {"width": size[0], "height": size[1]}
        page = browser.new_page(viewport=viewport, has_touch=size == PHONE)
        page.on("console", lambda it: errors.append(it.text))
        page.on("pageerror", lambda it: errors.append(it.stack))
        page.on("request", lambda it: requests.append(it.url))
        page.on("dialog", lambda it: it.accept() if it.type == "confirm" else errors.append(it))
        page.goto(url)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert errors == []
    assert [it for it in requests if not re.match(r"(blob:)?http://127\.0\.0\.1:", it)] == []


def look(page, name, whole=False):
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    if "SHOTS" in os.environ:
        page.screenshot(path=Path(os.environ["SHOTS"]) / f"{name}.png", full_page=whole)


def join(visit, url, name):
    phone = visit(url)
    phone.fill("#name", name)
    look(phone, "join")
    phone.tap("#join button")
    expect(phone.locator("#me")).to_have_text(name)
    return phone


def start_round(host, number):
    """Hurries through the countdown, and then gives the players six minutes."""
    expect(host.locator("#run")).to_have_text(f"Start round {number}")
    host.select_option("#speed", "0.5")
    host.click("#run")
    host.select_option("#speed", "5")
    expect(host.locator("#clock")).to_contain_text("left")
    host.select_option("#speed", "0.5")


def roles(phones):
    for phone in phones:
        expect(phone.locator("#facts")).to_be_visible()
    return sorted(phones, key=lambda it: "seller" in it.inner_text("#facts"))


def first_value(phone):
    return float(re.search(r"\d+\.\d+", phone.inner_text("#facts"))[0])


def test_a_class_plays_a_game_from_joining_to_the_debrief(serve, visit, parkett, tmp_path):
    game = subprocess.check_output([parkett, "show", "game-private-values"], text=True)
    (tmp_path / "game.toml").write_text(game.replace("players = 12", "players = 2"))
    server = serve("game.toml --seed 3 --out out")
    host = visit(f"{server['url']}host#{server['host_key']}", LAPTOP)
    wall = visit(server["url"] + "projector", LAPTOP)
    expect(wall.locator("#invitation a")).to_have_text(server["url"])
    phones = [join(visit, server["url"], name) for name in ["Ann", HOSTILE]]
    expect(host.locator("#seats bdi")).to_have_text(["Ann", HOSTILE])
    assert server["host_key"] not in host.url
    for page, name in [(host, "host-lobby"), (wall, "projector-lobby"), (phones[0], "lobby")]:
        look(page, name)

    start_round(host, 1)
    buyer, seller = roles(phones)
    value, cost = first_value(buyer), first_value(seller)
    look(buyer, "card")
    buyer.tap("#ladder tr[data-price='19.80'] td:first-child")
    buyer.tap("#buy")
    expect(buyer.locator("#orders")).to_contain_text("first at this price")
    buyer.reload()
    buyer.tap("#orders button:text('Why?')")
    expect(buyer.locator("#reasons")).to_contain_text("No seller shows in the book")
    look(buyer, "why")
    buyer.tap("#why button")
    expect(wall.locator("#ladder tr[data-price='19.80'] td:first-child")).to_have_text("1")
    seller.fill("#price", "19,55")
    seller.tap("#sell")
    seller.tap("#notice button")
    expect(seller.locator("#reasons")).to_contain_text("off the tick grid")
    seller.tap("#why button")
    seller.fill("#price", "19,50")
    seller.tap("#sell")
    expect(buyer.locator("#notice")).to_contain_text("You bought 1 at 19.80")
    expect(buyer.locator("#figures")).to_contain_text(f"{value - 19.8:.2f}")
    expect(seller.locator("#figures")).to_contain_text(f"{19.8 - cost:.2f}")
    host.fill("#text", HOSTILE)
    host.click("#announce button")
    expect(seller.locator("#news")).to_have_text(HOSTILE)
    host.click("#skip")
    expect(buyer.locator("#result")).to_contain_text("As buyer")
    look(buyer, "break")
    look(wall, "projector-break")

    start_round(host, 2)
    buyer, seller = roles(phones)
    for phone, side in [(buyer, "#buy"), (seller, "#sell")]:
        phone.fill("#price", "20.30")
        phone.tap(side)
    expect(buyer.locator("#call")).to_contain_text("Indicative price 20.30: 1 share would trade")
    look(buyer, "call")
    look(host, "host")
    assert "Ann" not in phones[1].content() + wall.content()
    host.select_option("#speed", "100")
    phones[0].tap("#debrief")
    expect(phones[0].locator("h2")).to_have_text(
        ["Round 1: Continuous trading", "Round 2: One call"]
    )
    expect(phones[0].locator("bdi", has_text=HOSTILE)).to_have_count(2)
    expect(phones[0].locator(".charts svg[role=img]")).to_have_count(4)
    look(phones[0], "debrief-phone", whole=True)
    expect(host.locator("#grades[href]")).to_be_visible()
    with host.expect_download() as download:
        host.click("#grades")
    grades = download.value.path().read_text(encoding="utf-8-sig")
    assert grades == (tmp_path / "out" / "grades.csv").read_text(encoding="utf-8-sig")
    rows = [it for it in csv.DictReader(grades.splitlines()) if it["round"] == "1"]
    assert sum(float(it["profit"]) for it in rows) == pytest.approx(value - cost)


@pytest.mark.parametrize("game", ["private-values", "dealers", "closing-bluff", "mandate"])
def test_each_game_can_be_played_alone(serve, visit, game):
    page = visit(serve()["url"])
    page.tap(f"#game-{game} button.main")
    for number in [1, 2]:
        expect(page.locator("#run")).to_have_text(f"Start round {number}")
        page.select_option("#speed", "0.5")
        page.tap("#run")
        page.select_option("#speed", "5")
        expect(page.locator("#clock")).to_contain_text("left")
        page.locator("#ticket .row button:visible").first.tap()
        expect(page.locator("#notice")).not_to_be_empty()
        look(page, game)
        page.tap("#skip")
    page.tap("#debrief")
    expect(page.locator(".person")).to_have_count(2)
    wide = visit(page.url, LAPTOP)
    expect(wide.locator("section").first).to_contain_text("assumes unchanged behaviour")
    look(wide, f"debrief-{game}", whole=True)


def test_the_ticket_writes_every_order_type(serve, visit):
    server = serve("live-xetra --at 10:00:00 --speed 0")
    phone = join(visit, server["url"], "Ann Lee")
    wall = visit(server["url"] + "projector", LAPTOP)
    expect(wall.locator("#ladder tbody tr")).to_have_count(11)
    look(wall, "projector")
    sent = {
        "limit": "at 15.00",
        "boc": "boc",
        "iceberg": "peak=1",
        "hidden": "hidden",
        "stopLimit": "stop=",
        "oco": "oco=",
        "auctions": "only=auctions",
        "strike": "strike=",
    }
    for count, (kind, shown) in enumerate(sent.items(), 1):
        phone.select_option("#type", kind)
        phone.fill("#price", "15")
        phone.tap("#buy")
        expect(phone.locator("#orders li")).to_have_count(count)
        expect(phone.locator("#orders li").first).to_contain_text(shown)
    phone.locator("#orders button:text('Change')").last.tap()
    phone.fill("#quantity", "70")
    phone.tap("#amend")
    expect(phone.locator("#orders li").last).to_contain_text("Buy 70 at 15.00")
    phone.select_option("#type", "quote")
    phone.tap("#quote")
    expect(phone.locator("#orders li")).to_have_count(len(sent) + 2)
    look(phone, "trade")
    look(phone, "trade-whole", whole=True)
    phone.locator("#orders button:text('Cancel')").first.tap()
    expect(phone.locator("#orders li")).to_have_count(len(sent))
    # The others trade or go at once, but none is a line that the server cannot read.
    for kind in ["market", "ioc", "fok", "top", "near", "mtl", "stop", "trail", "closing"]:
        phone.select_option("#type", kind)
        phone.evaluate("document.getElementById('notice').replaceChildren()")
        phone.tap("#sell")
        expect(phone.locator("#notice")).to_contain_text(re.compile("You|rejected|did not trade"))


def test_stuttgart_can_be_traded_alone(serve, visit):
    page = visit(serve()["url"], LAPTOP)
    expect(page.locator("#games .box")).to_have_count(4)
    look(page, "home", whole=True)
    page.click("#live-stuttgart button.main")
    expect(page.locator("#call")).to_contain_text("The liquidity provider indicates")
    page.select_option("#type", "market")
    page.click("#buy")
    expect(page.locator("#figures dd").first).to_have_text("100")
    look(page, "stuttgart")


def test_every_lesson_steps_to_its_question(serve, visit):
    url = serve()["url"]
    page = visit(url)
    expect(page.locator("#lessons a")).to_have_count(12)
    links = page.locator("#lessons a").evaluate_all("all => all.map(it => it.href)")
    for number, link in enumerate(links, 1):
        page.goto(link)
        expect(page.locator("#title")).to_contain_text(f"Lesson {number}:")
        while page.locator("#next").is_visible():
            if page.locator("#guess").count():
                page.fill("#guess", "40,20")
            page.locator("#answers button").first.tap()
        expect(page.locator("#homework")).to_contain_text("?")
        look(page, f"lesson-{number}", whole=True)
        if number == 3:
            # The call first shows 40.00, and ends at 40.20.
            expect(page.locator("#score")).to_have_text("You predicted 1 of 2 results.")


def test_the_manuals_client_keeps_the_mandate(serve):
    root = Path(__file__).parents[2]
    client = root / "python" / "examples" / "socket_sponsor.py"
    assert client.read_text() in (root / "docs" / "protocol.md").read_text()
    command = [sys.executable, client, serve("sponsor-month --lock-step ds")["socket"]]
    assert "compliant True" in subprocess.check_output(command, text=True, timeout=600)
