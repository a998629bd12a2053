"""The browser, and a large page for it."""

import shutil

import pytest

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


@pytest.fixture(scope="module")
def large_page(tmp_path_factory):
    file = tmp_path_factory.mktemp("page") / "large.html"
    pf.draw(random_formula(20, 91, 0, 0), file)
    return file
