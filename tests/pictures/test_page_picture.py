"""The page's picture: what is drawn, and how it fits each screen."""

import pytest
from page_support import LAPTOP, PHONE, PROJECTOR, lies_within, on_both, opened, press
from support import EXAMPLES, FIGURE_2, ODD_NAME

import pathfence as pf
from cnf.generators import random_formula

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


def test_a_small_graph_opens_whole(browser, tmp_path):
    pf.draw(FIGURE_2, tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html") as page:
        assert lies_within(page, "#scene", "#graph")
        assert page.locator(".node text:visible").count() == 28


@pytest.mark.parametrize("size", [LAPTOP, PROJECTOR, PHONE])
def test_the_false_literal_is_shown_with_her(browser, tmp_path, size):
    pf.draw(EXAMPLES / "pigeons.cnf", tmp_path / "p.html")
    with opened(browser, tmp_path / "p.html", size) as page:
        page.click("text=Show where she gives up")
        assert all(lies_within(page, f"#scene .{node} rect", "#graph") for node in ("blamed", "gives-up"))


def test_a_phone_has_large_buttons_and_keeps_a_small_graphs_names(browser, tmp_path):
    pf.draw(EXAMPLES / "alice.json", tmp_path / "a.html")
    with opened(browser, tmp_path / "a.html", PHONE) as page:
        assert min(button.bounding_box()["height"] for button in page.locator("button:visible").all()) >= 44
        page.click("#fit")
        assert (page.locator(".node text:visible").count(), page.evaluate(OVERLAPS)) == (6, 0)


def test_only_the_main_button_drags(browser, large_page):
    with opened(browser, large_page) as page:
        before = page.get_attribute("#scene", "transform")
        for button in ("right", "middle"):
            page.mouse.move(300, 300)
            page.mouse.down(button=button)
            page.mouse.move(400, 400)
            page.mouse.up(button=button)
        assert page.get_attribute("#scene", "transform") == before


DASHED_LENGTH = """() => [...document.querySelectorAll("#scene .edge")]
  .filter((line) => getComputedStyle(line).strokeDasharray !== "none")
  .reduce((sum, line) => sum + line.getTotalLength(), 0)"""


@pytest.mark.long
def test_our_example_opens_on_our_tower_and_few_dashes_are_drawn(browser, tmp_path):
    pf.draw(FIGURE_2, tmp_path / "t.html", gadget="tower:2", solve=True)
    with opened(browser, tmp_path / "t.html") as page:
        for key in ("ArrowRight", "p", "End"):
            assert page.evaluate(DASHED_LENGTH) < 10**6
            press(page, key)
            assert page.is_visible(".node.here rect")
        assert page.evaluate("document.querySelectorAll('.node:not(.outside)').length") < 200


def test_a_small_graphs_names_are_large_on_a_projector_also_when_seen_whole(browser, tmp_path):
    pf.draw(FIGURE_2, tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html", PROJECTOR) as page:
        assert page.locator(".label.open text").first.bounding_box()["height"] >= 20
        press(page, "0")
        assert page.locator(".node text").first.bounding_box()["height"] >= 17
        assert (lies_within(page, "#scene", "#graph"), page.evaluate(OVERLAPS)) == (True, 0)


def test_the_graph_has_nearly_half_of_a_phone(browser, tmp_path):
    pf.draw(FIGURE_2, tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html", PHONE) as page:
        assert page.locator("#graph").bounding_box()["height"] >= 0.45 * PHONE["height"]
