"""Numbers that may be codes and not measurements. Only the user knows, so they get a notice."""

import re
from collections.abc import Mapping

import numpy as np

from snob_modern.reading.cells import number_name
from snob_modern.reading.contents import FEW_STATES, Reader
from snob_modern.reading.sheet import BETWEEN_CELLS, Column, Sheet, Texts, listed
from snob_modern.table import Attribute, Floats

_STOCK_CODES = (-99, -999, -9999, 999, 9999, 99999)
_LEADING_ZERO = re.compile(rf"{BETWEEN_CELLS}0\d")


def notice_stock_code(reader: Reader, column: Column, known: Floats) -> None:
    """Point out a value such as -999 that lies far from all the others."""
    for extreme in (float(known.min()), float(known.max())):
        if extreme in _STOCK_CODES and np.abs(known[known != extreme]).max() < abs(extreme) / 2:
            code = number_name(extreme)
            remedy = reader.sheet.remedy("missing", code)
            reader.notice(column, f"{code} was read as a value; if it means missing, give {remedy}")


def notice_codes(
    sheet: Sheet, attributes: list[Attribute], values: Floats, kinds: Mapping[str, str]
) -> None:
    """Point out whole numbers that may be codes: a few of them repeated, or with leading zeros."""
    padded = {
        column.name
        for column in sheet.columns
        if isinstance(column, Texts) and _LEADING_ZERO.search(column.blocks[0])
    }
    names = []
    for attribute, sample in zip(attributes, values[:1000].T, strict=False):
        if attribute.accuracy == 1 and attribute.name not in kinds:
            few = len(np.unique(sample)) <= min(FEW_STATES, len(sample) / 3)
            names += [attribute.name] * (few or attribute.name in padded)
    if names:
        sheet.notices.append(
            f"the whole numbers in {listed(names)} were read as measurements; "
            f"if they are codes, give {sheet.remedy('multistate', names[0])}"
        )
