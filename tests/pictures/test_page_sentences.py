"""What the page says, held against `walk` and `solve`."""

import re
from fractions import Fraction as F
from itertools import product

import pytest
from page_support import lies_within, on_both, opened, press, type_reward
from support import CONTRADICTION, EXAMPLES, FIGURE_2

import pathfence as pf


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
