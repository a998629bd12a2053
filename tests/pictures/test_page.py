"""The page, in a real browser with no network."""

import json
import re
import shutil
from contextlib import contextmanager
from fractions import Fraction as F
from itertools import product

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
        page.click("#views >> text=No penalties")
        assert step_through(page, run("walk", graph, "--json").rows[0])[-1].startswith("z")
        assert "gives up" in page.inner_text("#story")
        page.click("#views >> text=Sufficient penalties")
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
        assert "unsatisfiable, and every choice of penalties fails for the reward 5" in page.inner_text("#headline")
        assert lies_within(page, "#details p >> nth=0", "#panel")
        details = page.inner_text("#details")
        assert all(words in details for words in ("gives up at", "It is false", "5.506", "1.1012 times", "1.08192"))
        assert f"The cause is {page.text_content('#scene .blamed')}, the literal" in details
        page.click("#views >> text=Best penalties")
        press(page, "End")
        assert ("She gives up" in page.inner_text("#story"), page.locator("#scene .gives-up").count()) == (True, 1)
        assert f"gives up at {page.inner_text('#place').removeprefix('At ')}." in details
        page.click("text=Raise the reward to 5.506")
        assert "arrived" in page.inner_text("#story")
        assert "needed the reward 5.506" in page.inner_text("#story")
        page.fill("#reward", "5.50599999999999999999999")  # as a float this is 5.506
        press(page, "Enter")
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


def type_reward(page, text, *keys):
    page.click("#reward")
    press(page, "Control+a", "Delete")
    page.keyboard.type(text)
    press(page, *keys)


@pytest.mark.parametrize("nonsense", ["abc", "6x", "1,000"])
def test_nonsense_in_the_field_leaves_the_reward_that_is_shown(browser, tmp_path, nonsense):
    pf.draw(CONTRADICTION, tmp_path / "c.html")
    with opened(browser, tmp_path / "c.html") as page:
        type_reward(page, nonsense)
        page.click("#end", force=True)
        assert "She gives up" in page.inner_text("#story")
        assert page.inner_text("#worth") == "Write it like 5.5 or 11/2. The reward 5 counts, and looks like 1."
        type_reward(page, "", "Enter", "End")
        assert "since with no reward set she never gives up" in page.inner_text("#story")
        assert "you see no reward" in page.inner_text("#caveat")


def test_a_reward_counts_once_it_is_finished_and_enter_gives_the_keys_back(browser, tmp_path):
    pf.draw(EXAMPLES / "figure3.json", tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html") as page:
        press(page, "ArrowRight")
        page.get_by_role("button", name="go to v2").click()
        press(page, "End")
        type_reward(page, "11/2")
        assert page.inner_text("#worth").startswith("Press Enter to apply it. No reward counts")
        press(page, "Enter")
        assert (page.inner_text("#place"), page.inner_text("#worth")) == (
            "At t",
            "The reward 5.5 counts, and looks like 1.1.",
        )
        press(page, "ArrowLeft")
        assert page.inner_text("#place") == "At v4"


def test_only_the_values_on_her_path_are_shown(browser, tmp_path):
    for reward in (5, 6, 8):
        pf.draw(FIGURE_2, tmp_path / "f.html", reward=reward)
        with opened(browser, tmp_path / "f.html") as page:
            page.click("#shows button")
            walked = re.findall(r"w(\d)_(\w)", " ".join(page.locator(".node.walked").all_text_contents()))
            met = {f"x{k} = {'true' if side == 'T' else 'false'}" for k, side in walked}
            assert set(re.findall(r"x\d = \w+", page.inner_text("#details"))) == met
            assert ("meets only" in page.inner_text("#details")) == (len(met) < 3)


def test_an_agent_who_needs_no_help_is_said_to(browser, tmp_path):
    pf.draw(EXAMPLES / "alice.json", tmp_path / "a.html")
    with opened(browser, tmp_path / "a.html") as page:
        assert page.inner_text("#headline") == "She gets to the end for the reward 6 even with no help."
        assert "+ 1/3 ×" in page.inner_text("#options")


def test_the_outcome_says_when_another_view_is_shown(browser, tmp_path):
    pf.draw(FIGURE_2, tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html") as page:
        assert page.inner_text("#details").startswith("Under “Sufficient penalties” her path spells")
        assert page.inner_text("#caveat") == ""
        assert page.locator("#details .value").all_inner_texts() == [f"x{k} = false" for k in (1, 2, 3)]
        press(page, "p")
        assert page.inner_text("#caveat") == "That is not what is shown now: you see “No penalties”."


@pytest.mark.parametrize("name", ["figure1.json", "figure3.json"])
def test_an_optimum_that_is_not_attained_names_the_reward_of_the_penalties(browser, tmp_path, name):
    pf.draw(EXAMPLES / name, tmp_path / "f.html")
    best = pf.optimize(EXAMPLES / name)
    with opened(browser, tmp_path / "f.html") as page:
        assert f"above {best.optimum} " in page.inner_text("#headline")
        page.click("#shows button")
        assert is_written_as(best.reward, re.search(r"for the reward (\S+),", page.inner_text("#details"))[1])
        assert (F(page.input_value("#reward")), "has arrived" in page.inner_text("#story")) == (best.reward, True)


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


def test_of_very_many_options_only_the_cheapest_are_listed(browser, tmp_path):
    edges = [edge for at in range(200) for edge in (("s", f"v{at}", at), (f"v{at}", "t", 1))]
    pf.draw(pf.TaskGraph.from_edges(edges, "1/2"), tmp_path / "g.html")
    with opened(browser, tmp_path / "g.html") as page:
        listed = page.locator("#options li").all_inner_texts()
        assert (len(listed), "to v0 " in listed[0], "170 more" in listed[-1]) == (31, True, True)


@on_both
@pytest.mark.parametrize("button", ["#options button", "#next"])
@pytest.mark.parametrize(("typed", "place"), [("7", "At v2"), ("1", "At v1")])
def test_a_click_after_typing_applies_the_reward_and_then_acts(browser, tmp_path, size, button, typed, place):
    pf.draw(EXAMPLES / "alice.json", tmp_path / "a.html")
    with opened(browser, tmp_path / "a.html", size) as page:
        type_reward(page, typed)
        (page.tap if size is PHONE else page.click)(button)
        assert (page.inner_text("#place"), f"The reward {typed} counts" in page.inner_text("#worth")) == (place, True)


def test_enter_on_nonsense_keeps_the_cursor_in_the_field(browser, tmp_path):
    pf.draw(EXAMPLES / "alice.json", tmp_path / "a.html")
    with opened(browser, tmp_path / "a.html") as page:
        type_reward(page, "7x", "Enter", "ArrowRight")
        assert (page.evaluate("document.activeElement.id"), page.inner_text("#place")) == ("reward", "At v1")
        assert "Write it like" in page.inner_text("#worth")


@pytest.mark.parametrize(("reward", "name"), [(100, "Sufficient penalties"), (4, "Best penalties")])
def test_only_the_best_penalties_are_called_so(browser, tmp_path, reward, name):
    pf.draw(EXAMPLES / "figure3.json", tmp_path / "f.html", solve=True, reward=reward)
    with opened(browser, tmp_path / "f.html") as page:
        assert page.locator("#views button").all_inner_texts() == ["No penalties", name]


@pytest.mark.parametrize("options", [{}, {"walk": True}, {"solve": True}, {"method": "approx"}], ids=str)
@pytest.mark.parametrize("name", ["figure2.cnf", "contradiction.cnf", "figure3.json"])
def test_no_page_opens_by_contradicting_itself(browser, tmp_path, name, options):
    pf.draw(EXAMPLES / name, tmp_path / "f.html", **options)
    with opened(browser, tmp_path / "f.html") as page:
        assert page.inner_text("#caveat") == ""
        page.click("#shows button")
        assert (page.is_visible("#details"), page.inner_text("#caveat")) == (True, "")


def test_a_reward_that_is_too_low_and_a_view_without_penalties_are_called_that(browser, tmp_path):
    pf.draw(EXAMPLES / "alice.json", tmp_path / "a.html")
    with opened(browser, tmp_path / "a.html") as page:
        type_reward(page, "1", "Enter")
        assert "For the reward 1, with “No penalties”, she gives up." in page.inner_text("header")
        assert "So for the reward 1 she gives up." in page.inner_text("#summary")
        press(page, "p")
        assert "changes no edge. Unaided, she needs the reward 6." in page.inner_text("#summary")


def test_a_fence_that_only_breaks_a_tie_is_explained(browser, tmp_path):
    pf.draw(EXAMPLES / "figure3.json", tmp_path / "f.html", solve=True)
    with opened(browser, tmp_path / "f.html") as page:
        press(page, "ArrowRight")
        assert page.text_content(".label.fenced") == "0.64 +0⁺"
        assert "just above 0. A tie is not enough" in page.inner_text("#options")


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


def is_written_as(number, text):
    """A number with a ≈ may be off by half of its last digit."""
    if not text.startswith("≈"):
        return F(text) == number
    return abs(F(text[1:]) - number) <= F(1, 2 * 10 ** len(text.partition(".")[2]))


SHOWN = """() => ({
  penalties: Object.entries(view.penalties).map(([at, extra]) => [nameOf(data.edges[at].from), nameAfter(at), extra]),
  ...Object.fromEntries(
    ["headline", "now", "details", "caveat", "worth", "summary", "story", "place"]
      .map((id) => [id, byId(id).innerText])),
})"""


@pytest.mark.parametrize(
    "file", [file for file in sorted(EXAMPLES.glob("*.*")) if file.suffix != ".py"], ids=lambda file: file.name
)
def test_the_pages_sentences_agree_with_walk_and_solve(browser, tmp_path, file):
    beta = "1/2" if file.suffix == ".csv" else None
    graph = pf.reduce(file) if file.suffix == ".cnf" else pf.read_graph(file, beta=beta)
    optimum = pf.optimize(graph).optimum
    rewards = [F(9 * optimum // 1, 10), F(11 * optimum // 1 + 1, 10), pf.walk(graph).needed_reward]
    for stated in rewards:
        pf.draw(file, tmp_path / "p.html", beta=beta, reward=stated)
        with opened(browser, tmp_path / "p.html") as page:
            headline = page.inner_text("#headline").lower()
            assert ("every choice of penalties fails" in headline) == (not pf.solve(graph, stated).motivating)
            assert ("even with no help" in headline) == pf.walk(graph, reward=stated).motivating
            assert is_written_as(stated, re.search(r"reward (≈?[\d./]*\d)", headline)[1])
            for view, reward in product(page.locator("#views button").all(), rewards):
                view.click()
                page.fill("#reward", str(reward))
                press(page, "Enter", "Home", "End")
                check_sentences(page.evaluate(SHOWN), graph, reward, stated)


def check_sentences(shown, graph, reward, stated):
    node_of = {graph.label(node): node for node in graph.nodes()}
    walk = pf.walk(graph, {(node_of[a], node_of[b]): extra for a, b, extra in shown["penalties"]}, reward=reward)
    needed, offered, outcome, cheapest = re.search(
        r"needs the reward (\S+)(?: \S+)?\. So for the reward (\S+) she (.+?)\. "
        r"The cheapest path costs (\S+?)(?: \S+)?\.$",
        shown["summary"],
    ).groups()
    assert (is_written_as(walk.needed_reward, needed), is_written_as(walk.cheapest, cheapest)) == (True, True)
    fate = "arrives" if walk.motivating else "gives up" if walk.cost is None else "may give up"
    assert (F(offered), outcome) == (reward, fate)
    assert shown["now"] == "" if reward == stated else shown["now"].endswith(f"she {fate}.")
    assert F(re.match(r"The reward (\S+) counts", shown["worth"])[1]) == reward
    assert ("She has arrived" in shown["story"], "She gives up" in shown["story"]) == (
        walk.motivating,
        not walk.motivating,
    )
    assert node_of[shown["place"].removeprefix("At ")] in (walk.abandons_at or [graph.target])
    if shown["details"] and reward != stated:
        assert f"the reward {offered}" in shown["caveat"]
    if (quits := re.search(r"she gives up at (.+?)\. Her step", shown["details"])) and not shown["caveat"]:
        assert shown["place"] == f"At {quits[1]}"
