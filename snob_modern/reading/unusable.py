"""Columns that label things rather than describe them: identifiers, dates and remarks.

Each function gives the reason for leaving a column out, or None to keep it.
"""

import re
from itertools import pairwise

import numpy as np

from snob_modern.reading.cells import is_date
from snob_modern.reading.contents import Words
from snob_modern.table import Floats

USUAL_STATES = 250
"""Text with more distinct values than this is kept only on request."""

_COUNTED = "sample|row|case|record|serial|subject|patient|participant|customer|specimen|obs|phone"
_IDENTIFIER = re.compile(
    rf"(.* )?(id|uuid|zip|zipcode|zip code|postcode)|id .*|unnamed 0( \d+)?|row ?names?"
    rf"|({_COUNTED}) ?(number|num|no|nr|id)"
)
_COUNTER = re.compile(rf"index|no|nr|number|{_COUNTED}|")  # these may also name measurements
_REMARKS = re.compile(r"(.* )?(comments?|notes|remarks?)")


def _plain(name: str) -> str:
    """A name as lower-case words: `PassengerId` and `passenger_id` are both `passenger id`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).lower()


def are_row_names(cells: list[str]) -> bool:
    """For a first column with no name: whether its cells all differ, and are not measurements."""
    fractions = any(re.fullmatch(r"-?\d*[.,]\d+", cell.strip()) for cell in cells[:200])
    return not fractions and len(set(cells)) == len(cells)


def count_and_restart(cells: list[str]) -> bool:
    """Whether these are the row numbers of several tables, one after another."""
    pairs = list(pairwise(cells[:200]))
    steps = sum(a.isdecimal() and len(a) < 19 and b == str(int(a) + 1) for a, b in pairs)
    return steps > max(3, 0.75 * len(pairs))


def why_not_numbers(name: str, first: bool, known: Floats) -> str | None:
    """For a column of more than two distinct whole numbers."""
    n, low, high = len(known), known.min(), known.max()
    if high > 2**63 or low < 0:
        return None
    rising, unbroken = bool((np.diff(known) > 0).all()), high - low == n - 1
    if rising and unbroken and n >= (5 if low <= 1 else 10 if first else 20):
        return "row numbers"
    if _IDENTIFIER.fullmatch(_plain(name)) or (rising and _COUNTER.fullmatch(_plain(name))):
        return "an identifier, by its name"
    if n >= 20 and low <= 1 and unbroken and len(np.unique(known)) == n:
        return "row numbers, out of order"
    if n >= 20 and first and rising and high - low < 1.25 * n:
        return "row numbers, with gaps"
    spreadsheet_days, digits = 20_000 < low <= high < 60_000, 1800_00_00 < low <= high < 2200_00_00
    since_1970 = any(1e8 * tick < low <= high < 4e9 * tick for tick in (1, 1e3))  # in s or ms
    if {"date", "datetime", "timestamp"} & set(_plain(name).split()) and (
        spreadsheet_days or digits or since_1970
    ):
        return "dates, written as numbers"
    return None


def why_not_words(name: str, words: Words) -> str | None:
    """For a column of more than one distinct text."""
    counts = words.counts
    distinct, known, sample = len(counts), int(counts.sum()), words.names[:200]
    if sum(map(is_date, sample)) > len(sample) / 2:
        return "dates or times"
    sentences = sum(len(text.split()) >= 4 for text in sample) > len(sample) / 2
    once = (counts == 1).sum()
    remarks = _REMARKS.fullmatch(_plain(name)) and (sentences or distinct > 2)
    if remarks or (sentences and once >= max(2, distinct / 3)):
        return "free text"
    nearly_all = distinct >= max(5, 0.9 * known) or distinct > max(20, known / 2)
    if nearly_all or (_IDENTIFIER.fullmatch(_plain(name)) and distinct > min(20, known - 1)):
        return f"an identifier, with {distinct:,} different values in {known:,}"
    if distinct > USUAL_STATES:
        return f"too many states, {distinct:,}"
    return None
