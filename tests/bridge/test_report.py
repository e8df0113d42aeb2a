"""report.html, as text and in Chromium."""

import csv
import re
import shutil

import pytest

LABELS = ["<script>document.title='run'</script>", "=1+1", '"><img src=x onerror=alert(1)>', "{{7*7}}$x^$", "&amp;"]
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4), (2, 4), (3, 4)]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def awkward(tmp_path):
    """The five-node network, under labels and a file name that would be markup if they were not escaped."""
    path = tmp_path / "<b>net.csv"
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([("source", "target"), *((LABELS[u], LABELS[v]) for u, v in EDGES)])
    return path


@pytest.fixture
def page():
    """A page that fails its test if it logs an error, opens a dialogue, or asks for anything but the file."""
    from playwright.sync_api import sync_playwright

    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        opened = browser.new_context(offline=True, viewport={"width": 1000, "height": 800}).new_page()
        for event in ("console", "pageerror", "dialog"):
            opened.on(event, faults.append)
        opened.on("request", lambda request: request.url.endswith("report.html") or faults.append(request.url))
        yield opened
        browser.close()
    assert faults == []


def test_labels_are_escaped_and_nothing_is_fetched(cli, awkward, tmp_path):
    assert cli("analyse", awkward, "--limit", 2, "-o", tmp_path / "out").status == 0
    text = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert text.count("<script") == 1 and "<b>" not in text and "<img src=x" not in text
    assert "&lt;script&gt;" in text and "{{7*7}}" in text
    assert all(target.startswith(("#", "data:")) for target in re.findall(r'(?:src|href)="([^"]*)"', text))


@pytest.mark.system
def test_clicking_a_state_shows_it(cli, awkward, tmp_path, page):
    found = cli("analyse", awkward, "--model", "absolute", "--sigma", -0.03, "-o", tmp_path, "--json").json
    page.goto((tmp_path / "report.html").as_uri())
    assert page.title() == "Cluster states of <b>net.csv"
    assert page.inner_text("h1").startswith("Stable for absolute nodes")
    assert page.locator("svg .ring").count() == 2
    for state in found["catalogue"]["states"]:
        page.click(f'svg a[data-state="{state["label"]}"]')
        shown = page.locator("article:visible")
        assert shown.count() == 1 and shown.get_attribute("data-state") == state["label"]
        clusters = {", ".join(cluster) for cluster in state["clusters"]} or {"every node alone"}
        assert set(shown.locator(".clusters li").all_inner_texts()) == clusters
        for orbit in found["orbits"]:
            if orbit["label"] == state["label"] and orbit["stable"]:
                assert f"{orbit['period']:.10f}" in shown.inner_text() and "Multipliers" in shown.inner_text()
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


@pytest.mark.system
def test_a_scan_leads_with_its_diagram(cli, awkward, tmp_path, page):
    outcome = cli("scan", awkward, "--model", "absolute", "--vary", "sigma=-0.02:0.02", "-o", tmp_path / "scan")
    assert outcome.status == 0, outcome.err
    page.goto((tmp_path / "scan" / "report.html").as_uri())
    assert page.inner_text("h1").startswith("Stable somewhere: L1")
    assert page.locator("main img").first.get_attribute("alt") == "The bifurcation diagram"
    page.click('svg a[data-state="L1"]')
    page.click("article:visible summary")
    text = page.inner_text("article:visible")
    assert LABELS[0] in text and "tangent" in text and "Multipliers" in text


@pytest.mark.system
@pytest.mark.realdata
def test_the_power_grid_stays_readable(cli, shared, tmp_path, page):
    assert cli("analyse", shared / "networks" / "power.gml", "-o", tmp_path).status == 0
    page.goto((tmp_path / "report.html").as_uri())
    assert page.get_attribute("article:visible", "data-state") == "A1"
    assert "first 10 of" in page.inner_text(".warning") and "300 independent parts" in page.inner_text("main")
    width, height = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    assert width <= 1000 and height < 5000
