"""The line printer's text, cut into pages as the fanfold paper was."""

from typing import Any

from kdf9.devices.printer import PAGE_LINES

_FIRST_PAGES = 20
_LAST_PAGES = 2


def printer_pages(text: str) -> dict[str, Any]:
    """`pages` holds the text of each by its number. Of a long report the middle is `omitted`."""
    pages = []
    for sheet in text.split("\f"):
        lines = sheet.rstrip().split("\n") if sheet.strip() else []
        pages += ["\n".join(lines[n : n + PAGE_LINES]) for n in range(0, len(lines), PAGE_LINES)]
    kept = {
        number: page
        for number, page in enumerate(pages, 1)
        if not _FIRST_PAGES < number <= len(pages) - _LAST_PAGES
    }
    return {"pages": kept, "omitted": len(pages) - len(kept)}
