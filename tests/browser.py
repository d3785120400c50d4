"""Headless Chromium, for pages that the tests have written."""

import shutil
from contextlib import contextmanager

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        pytest.skip("there is no Chromium on the PATH")
    with api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@contextmanager
def opened(browser, path):
    """A page that must log nothing, fetch nothing else, and fit the width of its window."""
    page = browser.new_page(viewport={"width": 1280, "height": 720}, offline=True)
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(path.as_uri())
        yield page
        assert complaints == []
        assert requests == [path.as_uri()]
        assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    finally:
        page.close()


def attributes(page, selector, name):
    script = "(all, name) => all.map(each => each.getAttribute(name))"
    return page.locator(selector).evaluate_all(script, name)


def numbers(page, selector):
    texts = page.locator(selector).all_text_contents()
    return [float(text.replace(",", "").replace("−", "-").replace("·", "0")) for text in texts]
