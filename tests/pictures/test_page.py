"""The page, in a real browser with no network."""

import json
import re
import shutil
from contextlib import contextmanager
from fractions import Fraction as F

import pytest
from support import CONTRADICTION, EXAMPLES, FIGURE_2, ODD_NAME

import pathfence as pf
from cnf.generators import random_formula

LAPTOP = {"width": 1280, "height": 720}
PHONE = {"width": 375, "height": 667}
PROJECTOR = {"width": 1920, "height": 1080}
on_both = pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("no Chromium is on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=["--disable-quic"])


@contextmanager
def opened(browser, file, size=LAPTOP):
    with browser.new_context(offline=True, viewport=size, has_touch=size is PHONE) as context:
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
        texts = page.locator("#options b").all_inner_texts()  # a rounded number has its fraction in brackets
        shown = {
            name.removeprefix("to "): F(looks.split("(")[-1].rstrip(")"))
            for name, looks in zip(texts[::2], texts[1::2])
        }
        options = steps[nodes[-1]]["options"] if nodes[-1] in steps else []
        assert shown == {option["target"]: F(option["looks"]) for option in options}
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
    with opened(browser, tmp_path / "f.html", PHONE) as page:
        assert step_through(page, run("walk", graph, "--json").rows[0])[-1].startswith("z")
        assert "gives up" in page.inner_text("#story")
        page.click("text=Best penalties")
        page.keyboard.press("Home")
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


@pytest.fixture(scope="module")
def large_page(tmp_path_factory):
    file = tmp_path_factory.mktemp("page") / "large.html"
    pf.draw(random_formula(20, 91, 0, 0), file)
    return file


def lies_within(page, inner, outer):
    a, b = (page.locator(one).bounding_box() for one in (inner, outer))
    return all(b[at] - 1 <= a[at] <= b[at] + b[size] - a[size] + 1 for at, size in (("x", "width"), ("y", "height")))


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


@on_both
def test_an_unsatisfiable_formula_opens_with_its_failure(run, browser, tmp_path, size):
    run("draw", CONTRADICTION, "-o", tmp_path / "c.html")
    with opened(browser, tmp_path / "c.html", size) as page:
        assert page.title().startswith("contradiction.cnf")
        assert "unsatisfiable, and no penalties get her to the end for the reward 5" in page.inner_text("#headline")
        assert lies_within(page, "#details p >> nth=0", "#panel")
        details = page.inner_text("#details")
        assert all(words in details for words in ("gives up at", "It is false", "5.506", "1.1012 times", "1.08192"))
        assert f"The cause is {page.text_content('#scene .blamed')}, the literal" in details
        page.click("text=Best penalties")
        press(page, "End")
        assert ("She gives up" in page.inner_text("#story"), page.locator("#scene .gives-up").count()) == (True, 1)
        assert f"gives up at {page.inner_text('#place').removeprefix('At ')}." in details
        page.click("text=Raise the reward to 5.506")
        assert "arrived" in page.inner_text("#story")
        assert "needed the reward 5.506" in page.inner_text("#story")
        page.fill("#reward", "5.50599999999999999999999")  # as a float this is 5.506
        assert "looks like 1.1012, and the reward looks like only 1.101199999999999999999998" in page.inner_text(
            "#story"
        )
        page.fill("#reward", "much")
        assert "Write it like" in page.inner_text("#worth")


@pytest.mark.parametrize("gadget", ["paper", "ladder", "tower", f"{EXAMPLES / 'tight_gadget.py'}:Tight"])
def test_the_page_names_the_false_literal_or_the_assignment(browser, tmp_path, gadget):
    pf.draw(pf.Formula.of([[1], [-1, -2]]), tmp_path / "yes.html", gadget=gadget)
    pf.draw(pf.Formula.of([[1], [1], [-1]]), tmp_path / "no.html", gadget=gadget)
    with opened(browser, tmp_path / "yes.html") as page:
        assert page.inner_text("#headline").startswith("The formula is satisfiable, and some penalties")
        assert "x1 = true, x2 = false, which satisfies" in page.inner_text("#details")
    with opened(browser, tmp_path / "no.html") as page:
        blamed = re.search(r"literal (¬?)x1 of clause (\d)\. It is false.*x1 = (\w+)", page.inner_text("#details"))
        assert blamed.groups() in [("", "1", "false"), ("¬", "3", "true")] if blamed else "Tight" in gadget
        assert re.search(r"clause \d", page.inner_text("#details"))


def test_a_gadget_that_fails_is_not_shown_as_a_success(browser, tmp_path):
    pf.draw(pf.Formula.of([[1], [-1]]), tmp_path / "g.html", epsilon="1/10", force=True)
    with opened(browser, tmp_path / "g.html") as page:
        assert "unsatisfiable, but some penalties" in page.inner_text("#headline")
        assert "does not satisfy" in page.inner_text("#details")


@on_both
def test_the_two_sides_of_a_tie_end_in_different_words(run, browser, tmp_path, size):
    run("draw", EXAMPLES / "figure3.json", "-o", tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html", size) as page:
        for side, paid, cost, needed in (("w", "1.152", "2.952", 9), ("v2", "1.024", "3.464", 5)):
            press(page, "Home", "ArrowRight")
            page.get_by_role("button", name=f"go to {side}").click()
            assert page.inner_text("#paid") == f"Paid so far: {paid}"
            assert ("changed her mind" in page.inner_text("#story")) == (side == "v2")
            assert page.evaluate("document.activeElement.id") == "next"
            press(page, "End")
            assert f"This walk cost {cost}, and needed the reward {needed}." in page.inner_text("#story")


@on_both
def test_she_does_not_get_lost_in_a_large_graph(browser, large_page, size):
    with opened(browser, large_page, size) as page:
        press(page, *["ArrowRight"] * 5, "0")
        assert (page.is_visible("#ring"), lies_within(page, "#ring", "#graph")) == (True, True)
        assert page.locator("#scene text:visible").count() == 0
        for key in "+" * 9 + "-" * 5:
            press(page, key)
            assert lies_within(page, "#scene .node.here rect", "#graph")
        for _ in range(4):
            page.drag_and_drop("#graph", "h1")
        assert not lies_within(page, "#scene .node.here rect", "#graph")
        page.click("text=Find her")
        assert lies_within(page, "#scene .node.here rect", "#graph")
        assert page.is_visible("#scene .node.here text")


@on_both
def test_the_step_buttons_stay_free_and_the_panel_returns_to_the_step(browser, large_page, size):
    with opened(browser, large_page, size) as page:
        button = page.locator("#next").bounding_box()
        for number, scrolled in enumerate((200, 500, 700, 9999), 1):
            page.evaluate(f"document.getElementById('panel').scrollTop = {scrolled}")
            page.mouse.click(button["x"] + button["width"] / 2, button["y"] + button["height"] / 2)
            assert page.inner_text("#place").startswith(f"At v{number}_")
            assert all(lies_within(page, text, "#panel") for text in ("#place", "#story"))
        assert page.evaluate("document.documentElement.scrollWidth") == size["width"]


def test_two_fingers_zoom(browser, large_page):
    with opened(browser, large_page, PHONE) as page:
        touch = page.context.new_cdp_session(page)
        before = page.evaluate("camera.zoom")
        for kind, reach in (("touchStart", 30), ("touchMove", 45), ("touchMove", 60)):
            points = [{"x": 180 + side * reach, "y": 200, "id": side + 1} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert page.evaluate("camera.zoom") == pytest.approx(2 * before)


def test_text_is_large_on_a_projector(browser, large_page):
    with opened(browser, large_page, PROJECTOR) as page:
        assert page.locator("#story").bounding_box()["height"] >= 28
        assert page.locator(".label.open text").first.bounding_box()["height"] >= 20


def test_wide_clauses_are_shown_as_the_user_wrote_them(browser, tmp_path):
    pf.draw(pf.Formula.of([[1, 2, 3, 4], [-1]]), tmp_path / "g.html")
    with opened(browser, tmp_path / "g.html") as page:
        assert page.locator("#clauses li").all_inner_texts() == ["(x1 ∨ x2 ∨ x3 ∨ x4)", "(¬x1)"]
        assert "Clause 1 becomes (x1 ∨ x2 ∨ x5)(¬x5 ∨ x3 ∨ x4)" in page.inner_text("#split")
        press(page, "ArrowRight", "ArrowRight")
        assert page.inner_text("#meaning") == "the helper literal ¬x5 of part 2 of clause 1"
        press(page, "ArrowRight")
        assert (page.inner_text("#meaning")[-8:], page.inner_text("#clauses .here")) == ("clause 2", "(¬x1)")


def test_different_numbers_look_different(browser, tmp_path):
    third = F(1, 3)
    pf.draw(
        pf.TaskGraph.from_edges([("s", "t", third), ("s", "a", third + F(1, 10**9)), ("a", "t", 0)], 1),
        tmp_path / "g.html",
    )
    with opened(browser, tmp_path / "g.html") as page:
        first, second = page.locator(".looks").all_inner_texts()
        assert (first, second.split()[0]) == ("≈0.333333333 (1/3)", "≈0.333333334")
        assert len(set(page.locator(".label.open text").all_text_contents())) == 2


def test_a_switch_of_views_keeps_the_shared_walk_and_the_legend_fits_the_picture(run, browser, tmp_path):
    run("draw", EXAMPLES / "figure3.json", "-o", tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html") as page:
        assert page.locator("#legend li:visible").all_inner_texts() == [" her plan"]
        page.focus("#end")
        press(page, "Enter", "p")
        assert (page.inner_text("#place"), page.evaluate("document.activeElement.id")) == ("At v1", "end")
        assert "penalty" in page.inner_text("#legend")
        assert "context-stroke" not in page.content()
