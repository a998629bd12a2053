"""Opens the page in a real browser with no network, and works it."""

from contextlib import contextmanager

import pytest

LAPTOP = {"width": 1280, "height": 720}
PHONE = {"width": 375, "height": 667}
PROJECTOR = {"width": 1920, "height": 1080}
on_both = pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])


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


def lies_within(page, inner, outer):
    a, b = (page.locator(one).bounding_box() for one in (inner, outer))
    return all(b[at] - 1 <= a[at] <= b[at] + b[size] - a[size] + 1 for at, size in (("x", "width"), ("y", "height")))


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def type_reward(page, text, *keys):
    page.click("#reward")
    press(page, "Control+a", "Delete")
    page.keyboard.type(text)
    press(page, *keys)
