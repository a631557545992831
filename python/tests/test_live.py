"""`crackel open`: its server, and its page in headless Chromium."""

import http.client
import json
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from browsing import SCREENSHOTS, needs_chromium, share
from conftest import EXAMPLES
from playwright.sync_api import expect

BEAM = """# A beam, and a comment that must stay.
title = "Beam"
units = { length = "mm", force = "kN" }
model = { plane = "stress", thickness = 100 }
geometry.outline = { x = [0, 600], y = [0, 100] }   # the outline
mesh.size = 25
materials.concrete.preset = "C30/37"
supports = [{ on = { x = 0 }, fix = ["x", "y"] }]

[bars.top]
line = [[0, 80], [590, 80]]
diameter = 8
preset = "B500B"
anchored = true

[loads.jack]
on = { x = 600 }
displacement = { y = -1.5 }

[control]
steps = 10
"""


class Server:
    def __init__(self, folder, *arguments):
        command = [sys.executable, "-m", "crackel", "open", "--no-browser", *arguments]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.parts = urlsplit(self.address)

    def ask(self, path, body=None, query=None, **headers):
        connection = http.client.HTTPConnection(self.parts.netloc, timeout=60)
        target = f"{path}?{self.parts.query if query is None else query}"
        text = None if body is None else json.dumps(body)
        connection.request("GET" if body is None else "POST", target, text, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()

    def stop(self):
        self.process.terminate()
        self.process.stdout.close()
        return self.process.wait(60)


@pytest.fixture
def serve(tmp_path):
    servers = []

    def serve(*arguments):
        servers.append(Server(tmp_path, *arguments))
        return servers[-1]

    yield serve
    assert [server.stop() for server in servers] == [0] * len(servers)


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_bytes(BEAM.replace("\n", "\r\n").encode("utf-8-sig"))
    return path


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 1400, "height": 850}), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda it: it.accept() if it.type == "beforeunload" else faults.append(it))
    yield page
    page.close()
    assert faults == []


@pytest.fixture
def desk(serve, file, page):
    page.goto(serve(file.name).address)
    expect(page.locator("#title")).to_have_text("Beam")
    return page


def edit(page, old, new):
    page.fill("#text", page.input_value("#text").replace(old, new))


def test_only_its_own_page_is_answered(serve, file):
    server = serve(file.name)
    assert server.parts.hostname == "127.0.0.1" and server.ask("/")[0] == 200
    assert server.ask("/state", {}, Origin=f"http://{server.parts.netloc}")[0] == 200
    for options in [
        {"query": ""},
        {"query": server.parts.query[:-1]},
        {"Host": f"example.org:{server.parts.port}"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ]:
        assert server.ask("/", **options)[0] == 403
        assert server.ask("/save", {"text": ""}, **options)[0] == 403
    status, words = server.ask("/save", {}, **{"Content-Length": str(21 << 20)})
    assert status == 413 and "20 MiB" in words
    assert [server.ask(it)[0] for it in ["/beam.toml", "/../beam.toml", "/report"]] == [404] * 3
    assert server.ask("/save", {"text": "", "version": "older"}) == (200, '{"version":null}')
    assert file.read_bytes().decode("utf-8-sig") == BEAM.replace("\n", "\r\n")


def test_a_new_file_stays_in_the_folder_and_replaces_none(serve, file, tmp_path):
    server = serve()
    for name in ["../out", "/tmp/out", "a\\b", ".hidden", "", "beam"]:
        assert server.ask("/open", {"name": name, "template": "lap"})[0] == 422
    assert server.ask("/open", {"name": "../beam"})[0] == 422
    assert list(tmp_path.iterdir()) == [file] and not (tmp_path.parent / "out.toml").exists()


@needs_chromium
def test_a_template_starts_a_file(serve, page, tmp_path):
    page.goto(serve().address)
    page.click("#templates button:has(b:text-is('lap'))")
    page.fill("#new-name", "my lap")
    page.click("#naming .primary")
    expect(page.locator("#title")).to_have_text("Short lap")
    assert (tmp_path / "my lap.toml").read_text() == (EXAMPLES / "lap.toml").read_text()
    page.set_viewport_size({"width": 360, "height": 740})
    assert share(page, "body") > 0.03
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.screenshot(path=SCREENSHOTS / "live-phone.png", full_page=True)


@needs_chromium
def test_the_drawing_follows_the_text_and_the_file(desk, file):
    before, body = file.read_bytes(), share(desk, "body")
    edit(desk, "diameter = 8", "diametre = 8")
    expect(desk.locator("#faults")).to_contain_text("Line 12")
    expect(desk.locator("#backdrop .error")).to_contain_text("diametre")
    expect(desk.locator("#stale")).to_be_visible()
    expect(desk.locator("#saved")).to_have_text("Saved")
    assert share(desk, "body") == pytest.approx(body, rel=0.05)
    assert file.read_bytes() == before.replace(b"diameter", b"diametre")

    name = "<img src=x onerror=alert(1)>"
    file.write_text(BEAM.replace("bars.top", f"bars.'{name}'").replace('"Beam"', f'"{name}"'))
    for place in ["#title", "#specimen-key", "#backdrop"]:
        expect(desk.locator(place)).to_contain_text(name)
    expect(desk.locator("#faults li, img")).to_have_count(0)
    assert "diametre" in file.with_suffix(".kept-1.toml").read_text()


@needs_chromium
def test_pointing_gives_coordinates_and_choosing_goes_to_the_line(desk):
    share(desk, "body")
    box = desk.locator("#specimen").bounding_box()
    desk.hover("#specimen")
    expect(desk.locator("#probe")).to_contain_text(re.compile(r"x = (299|30[01]).*y = (49|5[01])"))
    scale = min((box["width"] - 190) / 600, max(box["height"] - 150, 0.6 * box["height"]) / 100)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for (right, up), line, words in [
        ((0, 30), 10, "Keys: line, arc"),
        ((300, 0), 16, "loads.jack"),
        ((-300, 0), 8, "What holds the body"),
    ]:
        desk.mouse.click(x + right * scale, y - up * scale)
        cursor = desk.evaluate("document.getElementById('text').selectionStart")
        assert BEAM[:cursor].count("\n") + 1 == line
        expect(desk.locator("#help")).to_contain_text(words)
    desk.evaluate(
        "(at) => document.getElementById('text').setSelectionRange(at, at)", BEAM.index("lane")
    )
    desk.keyboard.press("ArrowRight")
    expect(desk.locator("#help")).to_contain_text(
        'model.plane What happens out of the plane. Values: "stress"'
    )


@needs_chromium
@pytest.mark.parametrize("choice", ["#keep-mine", "#take-theirs"])
def test_a_change_on_disk_during_an_edit_loses_neither_text(desk, file, choice):
    mine, theirs = (BEAM.replace("Beam", it) for it in ["Mine", "Theirs"])
    held = []
    desk.route("**/save?*", lambda route: held.append(route))
    with desk.expect_request("**/save?*"):
        desk.fill("#text", mine)
    file.write_text(theirs)
    desk.wait_for_timeout(50)
    held[0].continue_()
    desk.unroute("**/save?*")
    expect(desk.locator("#conflict-lines")).to_contain_text('The file, line 2: title = "Theirs"')
    assert (file.read_text(), desk.input_value("#text")) == (theirs, mine)
    desk.click(choice)
    expect(desk.locator("#saved")).to_contain_text("beam.kept-1.toml")
    kept, other = (mine, theirs) if choice == "#keep-mine" else (theirs, mine)
    assert (file.read_text(), desk.input_value("#text")) == (kept, kept)
    assert file.with_suffix(".kept-1.toml").read_text() == other


@needs_chromium
def test_a_tab_that_is_left_saves_its_last_edit(desk, file):
    address = desk.url
    edit(desk, '"Beam"', '"Last"')
    desk.goto("about:blank")
    desk.goto(address)
    expect(desk.locator("#title")).to_have_text("Last")
    assert b'"Last"' in file.read_bytes()


@needs_chromium
def test_runs_are_drawn_compared_stopped_and_assessed(desk, tmp_path):
    desk.click("#run")
    expect(desk.locator("#outcome")).to_contain_text("can be trusted")
    expect(desk.frame_locator("#result-page").locator("#reading")).to_contain_text("Step")
    assert share(desk, "crack") > 0
    edit(desk, "diameter = 8", "diameter = 10")
    expect(desk.locator("#outdated")).to_be_visible()
    desk.click("#run")
    expect(desk.locator("#curve-key")).to_contain_text("Run 2: bars.top.diameter: 8 → 10")
    expect(desk.locator("#curve .earlier")).to_have_count(1)
    expect(desk.locator("#outcome")).to_contain_text("can be trusted")
    desk.screenshot(path=SCREENSHOTS / "live.png")

    desk.click("#assess")
    expect(desk.frame_locator("#result-page").locator("#result")).to_contain_text("did not fail")

    edit(desk, "steps = 10", "steps = 100000")
    desk.click("#run")
    expect(desk.locator("#outcome")).to_contain_text("cells: step")
    desk.click("#stop")
    expect(desk.locator("#outcome")).to_contain_text("Stopped after step")
    expect(desk.locator("#curve-key")).to_contain_text("Run 3 (stopped)")
    assert (tmp_path / "beam.results/checkpoint.bin").exists()
