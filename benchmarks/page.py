"""How long the page takes to answer a key, in Chromium, on graphs up to the limit for a page."""

import shutil
import time
from typing import Any

from benchmarks.inputs import Inputs
from benchmarks.processes import heading, row
from benchmarks.shapes import diamonds, fan
from cnf.generators import random_formula
from pathfence import Formula, alice, draw

_KEYS = ("ArrowRight", "ArrowRight", "ArrowRight", "+", "-", "0", "f", "p", "End", "Home")


def page(inputs: Inputs) -> None:
    from playwright.sync_api import sync_playwright

    subjects: dict[str, tuple[Any, str]] = {
        "Alice": (alice(), "paper"),
        "Two clauses on `tower:2`": (Formula.of([[1, 2], [-1, 2]]), "tower:2"),
        "Three clauses on `tower:2`": (Formula.of([[-1, 2, 3], [1, -2, -3], [1, -2, 3]]), "tower:2"),
        "1,200 clauses": (random_formula(600, 1200, 0, 0), "paper"),
        "A fan of 9,900 nodes": (fan(9900), "paper"),
        "A chain of 1,990 choices": (diamonds(1990), "paper"),
    }
    heading("Graph", "Opening", "The slowest key", "Against Alice")
    slowest = {}
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for title, (subject, gadget) in subjects.items():
            draw(subject, file := inputs.scratch / "page.html", gadget=gadget, solve=True)
            tab = browser.new_page()
            tab.set_default_timeout(0)
            opening = _until_drawn(tab, tab.goto, file.as_uri())
            slowest[title] = max(_until_drawn(tab, tab.keyboard.press, key) for key in _KEYS)
            row(title, f"{opening:.1f} s", f"{slowest[title]:.2f} s", f"{slowest[title] / slowest['Alice']:.1f}")
            tab.close()


def _until_drawn(tab: Any, action: Any, argument: str) -> float:
    """Return the seconds from the action until the browser has drawn what follows from it."""
    start = time.perf_counter()
    action(argument)
    tab.screenshot()
    return time.perf_counter() - start
