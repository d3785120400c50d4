"""The quick way through a column that holds only plain numbers and the usual missing marks."""

import io

import numpy as np

from snob_modern.reading.cells import MISSING
from snob_modern.reading.sheet import BETWEEN_CELLS, Sheet, Texts
from snob_modern.table import Floats

MANY_CELLS = 2_000_000
"""From here up, pandas' parser saves more time than importing it takes."""

_LONG_COLUMN = 10_000
_AS_NAN = dict.fromkeys(MISSING, "nan")


def plain_numbers(sheet: Sheet, column: Texts) -> Floats | None:
    """The column's numbers, or None if any cell needs a closer look."""
    text = BETWEEN_CELLS.join(column.blocks)
    if "_" in text or (sheet.decimal != "." and "." in text):  # float() accepts 1_0
        return None
    if sheet.decimal == ",":
        text = text.replace(",", ".")
    try:
        if sheet.n_rows >= max(_LONG_COLUMN, MANY_CELLS / len(sheet.columns)):
            _by_python(text[:1000].rpartition(BETWEEN_CELLS)[0])  # words are soon seen
            if (found := _by_pandas(text)) is not None and len(found) == sheet.n_rows:
                return found
        return _by_python(text)
    except ValueError:
        return None


def _by_python(text: str) -> Floats:
    cells = text.split(BETWEEN_CELLS)
    return np.fromiter(map(float, map(_AS_NAN.get, cells, cells)), np.float64, len(cells))


def _by_pandas(text: str) -> Floats | None:
    import pandas as pd

    if '"' in text or "," in text:
        return None
    lines = io.BytesIO(f"x\n{text}\n".replace(BETWEEN_CELLS, "\n").encode())
    cells = pd.read_csv(
        lines, na_values=[*MISSING], keep_default_na=False, skip_blank_lines=False, low_memory=False
    )["x"]
    return cells.to_numpy(np.float64) if cells.dtype.kind in "fi" else None
