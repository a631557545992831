"""The report in headless Chromium."""

import csv
import os
import warnings
from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import pytest
from browsing import SCREENSHOTS, needs_chromium, share
from conftest import EXAMPLES, grid
from playwright.sync_api import expect

import crackel

pytestmark = needs_chromium


@pytest.fixture
def show(browser, tmp_path):
    """Runs a problem and opens its report, in which no script may fail or fetch anything."""
    page = browser.new_page(viewport={"width": 1280, "height": 900}, offline=True)
    faults = []
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda it: it.type != "error" or faults.append(it.text))
    page.on(
        "request",
        lambda it: it.url.startswith(("file:", "data:", "blob:")) or faults.append(it.url),
    )

    def show(problem):
        with warnings.catch_warnings(action="ignore", category=crackel.CrackelWarning):
            result = problem.run(tmp_path / "out")
        page.goto((tmp_path / "out/report.html").as_uri())
        expect(page.locator("#reading")).to_contain_text(f"Step {result.summary['steps']} of")
        return page, result

    yield show
    page.close()
    assert faults == []


def go_to(page, step):
    page.locator("#step").fill(str(step))
    expect(page.locator("#reading")).to_contain_text(f"Step {step} of")


def test_the_controls_change_the_picture(show, panel, tmp_path):
    (tmp_path / "test.csv").write_text("u,min,max\n0,0,0\n0.17,7000,8000\n0.3,3000,5000\n")
    page, result = show(panel.with_values({"measured.file": tmp_path / "test.csv"}))
    page.screenshot(path=SCREENSHOTS / "panel.png", full_page=True)
    expect(page.locator("polygon#measured")).to_be_visible()
    expect(page.locator("#cracks tbody tr")).to_have_count(len(result.cracks))
    assert share(page, "crack") > 0 and share(page, "node") == 0

    key = page.locator("#specimen-key")
    expect(key).to_contain_text(f"Crack width0{result.cracks[0].greatest_width:.3g} mm")
    page.check("#show-pieces")
    expect(key).to_contain_text(f"element0{result.segments.opening.max():.3g} mm")
    assert share(page, "crack") > 0

    page.check("#show-nodes")
    assert share(page, "node") > 0
    added = len(result.fields.points) - len(result.mesh.nodes)
    expect(key).to_contain_text(f"{added} nodes on edges")
    go_to(page, 1)
    assert share(page, "crack") == 0 and share(page, "node") == 0

    go_to(page, result.summary["peak_step"])
    page.select_option("#field", label="Largest principal stress")
    assert share(page, "tension") > 0.02
    whole = share(page, "body")
    page.click("#zoom-out")
    assert share(page, "body") == pytest.approx(whole / 1.5**2, rel=0.05)
    page.click("#cracks tbody tr")
    assert share(page, "body") > 1.5 * whole
    page.screenshot(path=SCREENSHOTS / "panel-crack.png")


def test_the_curve_the_slider_and_play_are_linked(show, bar):
    page, result = show(bar.with_values({"control.steps": 8}))
    go_to(page, 3)
    expect(page.locator("#reading")).to_contain_text(f"{result.curve['force'][3]:.4g} N")
    marker = page.locator("#marker").bounding_box()
    page.click("#play")
    last = result.summary["steps"]
    expect(page.locator("#reading")).to_contain_text(f"Step {last} of {last}")
    expect(page.locator("#play")).to_have_text("Play")
    page.mouse.click(marker["x"] + 5, marker["y"] + 5)
    expect(page.locator("#step")).to_have_value("3")


def test_the_picture_has_the_values_and_the_scale_of_the_run(show, bar):
    page, result = show(bar)
    deformed = share(page, "body")
    factor = float(page.locator("#magnified").inner_text().removeprefix("× "))
    page.locator("#magnification").fill("0")
    assert deformed / share(page, "body") == pytest.approx(1 + 0.1 * factor / 50, abs=0.005)

    go_to(page, 10)
    page.select_option("#field", label="Stress xx")
    share(page, "body")
    page.hover("#specimen")
    stress = result.curve["force"][10] / 200
    expect(page.locator("#probe")).to_contain_text(f"Stress xx: {stress:.3g} N/mm²")
    expect(page.locator("#probe")).to_contain_text("weak at (25, ")


def test_markup_in_names_stays_text(show, bar):
    name = "</script><img src=x onerror=alert(1)>{{data}}<!--&amp;"
    values = bar.to_dict()
    values["title"] = name
    values["materials"][name] = values["materials"].pop("sound")
    values["loads"][name] = values["loads"].pop("pull")
    page, _ = show(crackel.Problem(values, mesh=bar.mesh()))
    assert page.title() == name
    for place in ["h1", "#specimen-key", "#materials", "#input"]:
        expect(page.locator(place)).to_contain_text(name)
    expect(page.locator("img")).to_have_count(0)


def test_a_run_that_stops_at_once_still_shows(show, bar):
    bar["loads.pull"] = {"on": "right", "force": {"x": 1e5}}
    page, _ = show(bar.with_values({"control.steps": 1}))
    expect(page.locator(".notices")).to_contain_text("no equilibrium")
    assert share(page, "body") > 0.2


def test_without_scripts_a_still_picture_stands_in(browser, bar, tmp_path):
    bar.run(tmp_path)
    page = browser.new_page(java_script_enabled=False)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#still svg")).to_be_visible()
    expect(page.locator("#viewer")).to_be_hidden()


@pytest.mark.skipif("CI" not in os.environ, reason="takes a minute; runs where $CI is set")
def test_a_hundred_thousand_cells_stay_under_20_mb(show, bar, tmp_path):
    # Jitter and a shuffle rob the fields of the order that lets them shrink.
    random, mesh = np.random.default_rng(1), grid(500, 200, 50, 20)
    is_inner = np.all((mesh.nodes > 0) & (mesh.nodes < [50, 20]), axis=1)
    mesh.nodes[is_inner] += random.uniform(-0.02, 0.02, (is_inner.sum(), 2))
    mesh.cells = random.permutation(mesh.cells)
    bar = bar.with_mesh(mesh).with_values({"loads.pull.displacement": {"y": 1e-4}})
    page, _ = show(bar.with_values({"control.steps": 30}))
    assert 15e6 < (tmp_path / "out/report.html").stat().st_size < 20e6
    assert int(page.locator("#step").get_attribute("max")) >= 10
    page.select_option("#field", label="Stress xx")
    assert share(page, "tension") > 0.02
    page.screenshot(path=SCREENSHOTS / "large.png")


def test_the_page_shows_bars_crushing_and_the_failure(show, column):
    page, _ = show(column)
    expect(page.locator(".figures")).to_contain_text("Fails bycrushing")
    expect(page.locator("#specimen-key")).to_contain_text("Crushed")
    expect(page.locator("#bar-choice")).to_have_text("<b>")
    expect(page.locator("#presets")).to_contain_text("33550 MPa")
    stress = page.locator("#bar-chart polyline").last.get_attribute("points")
    page.select_option("#bar-quantity", label="Slip")
    expect(page.locator("#bar-chart")).to_contain_text("Slip (mm)")
    assert page.locator("#bar-chart polyline").last.get_attribute("points") != stress


@pytest.fixture
def dam():
    problem = crackel.load(EXAMPLES / "dam.toml")
    return problem.with_values({"mesh": {"size": 4}})


def test_the_reader_chooses_the_units(show, dam):
    page, result = show(dam)
    force, width = (result.summary[it] for it in ["peak_force", "greatest_crack_width"])
    assert (result.summary["length_unit"], result.summary["force_unit"]) == ("m", "kN")
    figures = page.locator(".figures")
    expect(figures).to_contain_text(f"Resistance{force / 1000:.3g} MN")
    expect(figures).to_contain_text(f"Greatest crack width{width * 1000:.2g} mm")
    page.select_option("#y-column", label="Force")
    expect(page.locator("#curve")).to_contain_text("(MN)")
    expect(page.locator("#specimen-key")).to_contain_text(f"{width * 1000:.3g} mm")

    page.select_option("#units", label="kip, in, ksi")
    expect(figures).to_contain_text(f"Peak load{round(force / 4.4482216, -1):.0f} kip")
    expect(page.locator("#cracks tbody tr").first).to_contain_text(f"{width / 0.0254:.4g}")
    expect(page.locator("#specimen-key")).to_contain_text(f"{width / 0.0254:.3g} in")
    expect(page.locator("#reading")).to_contain_text("kip at")


def test_the_page_fits_a_phone_and_prints_whole(show, column):
    page, _ = show(column)
    expect(page.locator("#specimen-key")).to_contain_text("SupportLoad press")
    page.set_viewport_size({"width": 360, "height": 740})
    share(page, "body")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.screenshot(path=SCREENSHOTS / "phone.png", full_page=True)

    page.emulate_media(media="print")
    for part in ["#input", "#presets", "#materials", "#test", "footer", "#specimen", "#sketch"]:
        expect(page.locator(part)).to_be_visible()
    for control in ["#units", "#play", "#view-options"]:
        expect(page.locator(control)).to_be_hidden()
    page.pdf(path=SCREENSHOTS / "note.pdf", format="A4")


@pytest.fixture
def beam():
    """The example beam, coarse, to just past its first yield."""
    problem = crackel.load(EXAMPLES / "beam-reinforced.toml")
    return problem.with_values({"mesh": {"size": 60}, "control": {"steps": 12}})


def point_at(page, test):
    """The place on the page of a pixel of the picture with a colour."""
    share(page, "body")
    page.locator("#specimen").scroll_into_view_if_needed()
    return page.evaluate(
        f"""() => {{
        const canvas = document.getElementById("specimen"), box = canvas.getBoundingClientRect();
        const {{ data }} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        let i = data.length - 4;
        while (i && !((r, g, b) => {test})(data[i], data[i + 1], data[i + 2])) i -= 4;
        return [box.left + ((i / 4) % canvas.width) / 2, box.top + i / 4 / canvas.width / 2];
    }}"""
    )


def saved(page, name):
    with page.expect_download() as download:
        page.click(f"#save-{name}")
    return download.value.path()


def rows(page, name):
    with open(saved(page, f"{name}-csv"), encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_beam_is_read_at_any_step_and_all_of_it_can_be_saved(show, beam):
    page, result = show(beam)
    expect(page.locator("#lead")).to_contain_text("can be trusted")
    assert page.locator("#specimen").bounding_box()["width"] > 1100
    step = result.summary["first_yield"]["step"]
    page.click("#marks >> text=First yield")
    expect(page.locator("#crack-heading")).to_have_text(f"Cracks in step {step}")
    widest = result.curve["surface_width"][step]
    assert float(rows(page, "cracks")[1][1]) == pytest.approx(widest, rel=1e-4)
    expect(page.locator("#cracks tbody tr").first).to_contain_text(f"{widest:.3g}"[:4])
    page.screenshot(path=SCREENSHOTS / "beam.png", full_page=True)

    page.mouse.move(*point_at(page, "r > g + 60 && b < 110 && r < 200"))
    expect(page.locator("#probe")).to_contain_text("mm wide here")
    page.mouse.move(*point_at(page, "b > r + 70 && g < 90 && r < 30"))
    expect(page.locator("#probe")).to_contain_text("Bar main: 5")
    expect(page.locator("#bar-greatest")).to_contain_text(f"step {step}: 55")
    page.hover("#bar-chart")
    expect(page.locator("#bar-chart .readout")).to_contain_text("MPa at")

    for name in ["curve", "specimen", "bar", "energy", "sketch"]:
        svg = ElementTree.parse(saved(page, f"{name}-svg")).getroot()
        picture = matplotlib.image.imread(saved(page, f"{name}-png"), format="png")
        assert picture.shape[1] == 3 * int(svg.get("width")) and picture.std() > 0.02
        assert len(rows(page, name)) > 10
    head, *table = rows(page, "curve")
    assert head == ["Step", "Displacement (mm)", "Force (kN)"]
    assert [float(it[2]) for it in table] == pytest.approx(result.curve["force"], rel=1e-5)

    page.select_option("#units", label="kip, in, ksi")
    expect(page.locator("#presets")).to_contain_text("4866 ksi")
    assert "173.2 in" in saved(page, "sketch-svg").read_text(encoding="utf-8")

    page.locator("#specimen").hover()
    before, body = page.evaluate("scrollY"), share(page, "body")
    page.mouse.wheel(0, 200)
    page.wait_for_function(f"() => scrollY > {before}")
    assert share(page, "body") == body

    page.set_viewport_size({"width": 360, "height": 740})
    verdict = page.locator("#widths tbody td:nth-child(3)").first.bounding_box()
    assert verdict["x"] + verdict["width"] <= 360
    page.emulate_media(media="print")
    expect(page.locator("#cracks tbody tr:visible")).to_have_count(10)


def test_a_tap_shows_the_values(browser, bar, tmp_path):
    bar.run(tmp_path)
    page = browser.new_page(viewport={"width": 360, "height": 740}, has_touch=True)
    page.goto((tmp_path / "report.html").as_uri())
    page.tap("#specimen")
    expect(page.locator("#probe")).to_contain_text("weak at")
    page.tap("#curve")
    expect(page.locator("#curve .readout")).to_contain_text("N at")


def test_water_follows_the_step_and_passes_the_units(show):
    dam = crackel.load(EXAMPLES / "dam-wet.toml")
    page, result = show(dam.with_values({"mesh": {"size": 4}}))
    expect(page.locator("#lead")).to_contain_text(f"y = {result.summary['peak_level']:.3g} m")
    expect(page.locator("#specimen-key")).to_contain_text("Water in cracks")
    expect(page.locator("#curve-note")).to_contain_text("wet face")
    page.click("#marks >> text=Peak")
    expect(page.locator("#step")).to_have_value(str(result.summary["peak_step"]))
    page.screenshot(path=SCREENSHOTS / "dam.png", full_page=True)
    full = share(page, "water")
    go_to(page, int(np.argmax(result.curve["reservoir_level"] > 0)))
    assert 0 < share(page, "water") < 0.7 * full


def test_the_passes_and_the_diagrams_follow_the_units(show):
    strip = crackel.load(EXAMPLES / "strip.toml")
    page, _ = show(strip.with_values({"mesh": {}, "gauges.cut.section": [[10, 0], [10, 20]]}))
    page.select_option("#units", label="kip, in, ksi")
    expect(page.locator("#pass-chart")).to_contain_text("Force (kip)")
    assert rows(page, "normal-force")[0][1].endswith("Normal force N (kip)")


def test_the_first_sentence_tells_a_collapse_and_a_doubt(show, bar):
    pulled = {"loads.pull": {"on": "right", "force": {"x": 1e3}}}
    page, _ = show(bar.with_values(pulled))
    expect(page.locator("#lead")).to_contain_text("It fails at 600 N, which is only")
    # No cell comes near resolving so brittle a material.
    brittle = {"materials.concrete.fracture_energy": 1e-4}
    panel = crackel.load(EXAMPLES / "panel.toml").with_values(brittle)
    page, _ = show(panel.with_values({"mesh": {"size": 20, "cells": "triangles"}}))
    expect(page.locator("#lead")).to_contain_text("the result cannot be trusted from step")
    page.screenshot(path=SCREENSHOTS / "untrusted.png")


def test_a_body_of_revolution_shows_its_hoops_and_its_radial_cracks(show):
    page, result = show(
        crackel.Problem.parse("""
        units = { length = "mm", force = "N" }
        model.plane = "axisymmetric"
        geometry.outline = { x = [200, 260], y = [0, 120] }
        mesh.size = 20
        materials.concrete.preset = "C30/37"
        supports = [{ on = { y = 0 }, fix = "y" }]
        bars.hoops = { ring = [230, 30], repeat = { count = 2, step = [0, 60] }, diameter = 10 }
        loads.inside = { on = { x = 200 }, pressure = 2 }
        control.steps = 8
        """)
    )
    page.screenshot(path=SCREENSHOTS / "pipe.png", full_page=True)
    cracks = result.summary["radial_cracks"]
    assert result.fields.radial_widths.max() == cracks["width"] > 0
    expect(page.locator("#revolution")).to_contain_text(f"about {cracks['count']:.0f} of them")
    expect(page.locator("#revolution svg")).to_be_visible()
    expect(page.locator("#specimen-key")).to_contain_text("Steel stress")
    page.select_option("#field", label="Width of radial cracks")
    assert share(page, "tension") > 0.02
