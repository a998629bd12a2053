"""The page, in a real browser with no network."""

import json
import shutil
from contextlib import contextmanager

import pytest
from support import EXAMPLES, FIGURE_2, ODD_NAME

import pathfence as pf
from cnf.generators import random_formula


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("no Chromium is on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=["--disable-quic"])


@contextmanager
def opened(browser, file, width=1280):
    with browser.new_context(offline=True, viewport={"width": width, "height": 720}) as context:
        page, problems = context.new_page(), []
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", problems.append)
        page.on("request", lambda request: request.url == file.as_uri() or problems.append(request.url))
        page.goto(file.as_uri())
        yield page
        assert problems == []


def step_through(page, walk):
    """Follow her to the end, holding each node's options against `walk --json`. Returns the nodes."""
    steps, nodes = {step["node"]: step for step in walk["steps"]}, []
    while True:
        nodes.append(page.inner_text("#place").removeprefix("At "))
        shown = [text.removeprefix("to ").split(" (")[0] for text in page.locator("#options b").all_inner_texts()]
        options = steps[nodes[-1]]["options"] if nodes[-1] in steps else []
        assert dict(zip(shown[::2], shown[1::2])) == {option["target"]: option["looks"] for option in options}
        if page.is_disabled("#next"):
            return nodes
        page.keyboard.press("ArrowRight")


def test_alice_changes_her_mind(run, browser, tmp_path):
    run("draw", EXAMPLES / "alice.json", "-o", tmp_path / "a.html")
    with opened(browser, tmp_path / "a.html") as page:
        assert step_through(page, run("walk", EXAMPLES / "alice.json", "--json").rows[0]) == [*pf.alice().names]
        page.click("#start")
        page.click("#next")
        assert "changes her mind" in page.inner_text("#story")
        page.keyboard.press("ArrowLeft")
        before = page.get_attribute("#scene", "transform")
        page.keyboard.press("+")
        zoomed = page.get_attribute("#scene", "transform")
        page.drag_and_drop("#graph", "h1")
        assert (page.inner_text("#place"), len({before, zoomed, page.get_attribute("#scene", "transform")})) == (
            "At v1",
            3,
        )


def test_figure_2_without_penalties_and_with_the_best(run, browser, tmp_path):
    graph = EXAMPLES / "figure2.json"
    run("draw", FIGURE_2, "-o", tmp_path / "f.html")
    (tmp_path / "best.json").write_text(run("solve", graph, "--json").stdout)
    with opened(browser, tmp_path / "f.html", width=400) as page:
        assert step_through(page, run("walk", graph, "--json").rows[0])[-1].startswith("z")
        assert "gives up" in page.inner_text("#story")
        page.click("text=Best penalties")
        nodes = step_through(page, run("walk", graph, "--penalties", tmp_path / "best.json", "--json").rows[0])
        assert nodes == json.loads((tmp_path / "best.json").read_text())["path"]
        page.click("#start")
        page.click("#next")
        assert (page.inner_text("#meaning")[-8:], page.inner_text("#clauses .here")) == ("clause 1", "(¬x1 ∨ x2 ∨ x3)")


OVERLAPS = """() => {
  const boxes = [...document.querySelectorAll("#scene text")]
    .map((text) => text.getBoundingClientRect()).filter((box) => box.width);
  const overlap = (a, b) =>
    a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
  return boxes.filter((a, at) => boxes.slice(0, at).some((b) => overlap(a, b))).length;
}"""


@pytest.mark.parametrize(
    ("formula", "gadget"),
    [
        (pf.read_formula(FIGURE_2), "paper"),
        (random_formula(20, 91, 0, 0), "paper"),
        pytest.param(pf.Formula.of([[1]]), "tower:2", marks=pytest.mark.long),
    ],
)
def test_no_label_hides_another(browser, tmp_path, formula, gadget):
    pf.draw(formula, tmp_path / "g.html", gadget=gadget, solve=True)
    with opened(browser, tmp_path / "g.html") as page:
        for _ in range(3):
            assert page.evaluate(OVERLAPS) == 0
            page.keyboard.press("ArrowRight")


def test_a_name_stays_text(browser, tmp_path):
    pf.draw(pf.TaskGraph.from_edges([("s", ODD_NAME, 1), (ODD_NAME, "@@js@@", 1)], 1), tmp_path / "g.html")
    with opened(browser, tmp_path / "g.html") as page:
        page.keyboard.press("ArrowRight")
        assert page.inner_text("#place") == f"At {ODD_NAME}"
        assert page.locator(".node").all_text_contents() == ["s", ODD_NAME, "@@js@@"]
