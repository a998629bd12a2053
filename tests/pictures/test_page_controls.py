"""The page's buttons, keys and field."""

import json
from fractions import Fraction as F

import pytest
from page_support import PHONE, lies_within, on_both, opened, press, type_reward
from support import CONTRADICTION, EXAMPLES, FIGURE_2

import pathfence as pf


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


def test_a_switch_of_views_keeps_the_shared_walk_and_the_legend_fits_the_picture(run, browser, tmp_path):
    run("draw", EXAMPLES / "figure3.json", "-o", tmp_path / "f.html")
    with opened(browser, tmp_path / "f.html") as page:
        assert page.locator("#legend li:visible").all_inner_texts() == [" her plan"]
        page.focus("#end")
        press(page, "Enter", "p")
        assert (page.inner_text("#place"), page.evaluate("document.activeElement.id")) == ("At v1", "end")
        assert "penalty" in page.inner_text("#legend")
        assert "context-stroke" not in page.content()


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
