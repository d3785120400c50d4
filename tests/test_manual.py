"""The manual's examples run, its links lead somewhere, and it mentions every flag."""

import re

import pytest

from tests.documents import PAGES, ROOT, check_page
from tests.public import flags

by_name = {"ids": lambda page: page.name}


@pytest.mark.parametrize("page", [page for page in PAGES if page.name != "lesson.md"], **by_name)
def test_the_examples_run(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    has_examples = re.search(r"(?<!not run -->\n)```(console|python|pycon)", text)
    assert bool(check_page(page, tmp_path)) == bool(has_examples)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, **by_name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_every_flag_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    mentioned = set(re.findall(r"--(?:no-)?([a-z][a-z-]*)", manual))
    assert {flag[2:].removeprefix("no-") for _, flag in flags() if flag[:2] == "--"} <= mentioned


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"docs/([\w-]+\.md)", (ROOT / "README.md").read_text("utf-8")))
    linked |= set(re.findall(r"([\w-]+\.md)", (ROOT / "docs" / "formats.md").read_text("utf-8")))
    assert {page.name for page in PAGES[1:]} <= linked
