"""An Excel workbook to rows of text, so that it is read just as its CSV export would be."""

import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any, BinaryIO

import openpyxl
from openpyxl.utils import column_index_from_string

from snob_modern.errors import SnobError
from snob_modern.reading.cells import DecimalMark, evident_mark
from snob_modern.reading.delimited import Row
from snob_modern.reading.options import Format
from snob_modern.reading.sheet import check_size, listed

MAX_UNPACKED = 2**31

_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')


class _TrueNumber(str):
    """The text of a cell that the workbook holds as a number."""


def read_workbook(
    name: str, stream: BinaryIO, form: Format, notices: list[str]
) -> tuple[list[Row], DecimalMark]:
    """The rows of the chosen sheet, or the first that holds a table, and their decimal mark."""
    try:
        with zipfile.ZipFile(stream) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                raise SnobError(f"{name} unpacks to over 2 GiB, the limit; save it as CSV")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            sheet, rows = _choose_sheet(name, stream, form.sheet, notices)
            if len({len(cells) for _, cells in rows}) > 1 or any("" in cells for _, cells in rows):
                _notice_formulas(stream, sheet.title, rows, notices)
                _fill_merged(sheet, rows)
    except (SnobError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook makes openpyxl raise almost anything
        raise SnobError(
            f"{name} is not a sound .xlsx workbook ({error}); save it again, as .xlsx or CSV"
        ) from error
    rows = [row for row in rows if row[0] > (form.skip or 0)]
    width = max((len(cells) for _, cells in rows), default=0)
    check_size(name, len(rows), width)
    typed = (cell for _, cells in rows for cell in cells if not isinstance(cell, _TrueNumber))
    decimal = form.decimal or evident_mark(typed) or "."
    if decimal == ",":  # make the true numbers match those that were typed as text
        rows = [(line, [_with_comma(cell) for cell in cells]) for line, cells in rows]
    padded = [(line, cells + [""] * (width - len(cells))) for line, cells in rows if any(cells)]
    return padded, decimal


def _choose_sheet(
    name: str, stream: BinaryIO, wanted: str | None, notices: list[str]
) -> tuple[Any, list[Row]]:
    book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    titles = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        if wanted not in titles:
            raise SnobError(f"{name} has no sheet {wanted!r}; it has {listed(titles)}")
        return book[wanted], _rows(book[wanted])
    chosen = book.worksheets[0]
    rows: list[Row] = []
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            found = _rows(sheet)
            is_table = sum(sum(map(bool, cells)) > 1 for _, cells in found) > 2
            if is_table or len(found) > len(rows):
                chosen, rows = sheet, found
            if is_table:
                break
    if len(titles) > 1:
        notices.append(
            f"read the sheet {chosen.title!r}, of {listed(titles)}; --sheet chooses another"
        )
    return chosen, rows


def _rows(sheet: Any) -> list[Row]:
    """The rows that hold anything, each without its trailing blanks."""
    sheet.reset_dimensions()  # some programs record the wrong size
    rows = []
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = ["" if value is None else _text(value) for value in values]
        if cells:
            used = max((d for d, cell in enumerate(cells, 1) if cell), default=1)
            rows.append((line, cells[:used]))
    return rows


def _fill_merged(sheet: Any, rows: list[Row]) -> None:
    """A cell that is merged down a column is stored in its first row, but speaks for them all."""
    merged, text = set(), b""
    with sheet._get_source() as source:  # openpyxl lists merges only if it loads the whole book
        while more := source.read(2**20):
            text = text[-64:] + more
            merged.update(_MERGED_DOWN.findall(text))
    filled = [row for row in rows if any(row[1])]
    lines = [line for line, _ in filled]
    for letters, top, bottom in sorted(merged):
        d = column_index_from_string(letters.decode()) - 1
        spanned = filled[bisect_left(lines, int(top)) : bisect_right(lines, int(bottom))]
        for _, cells in spanned:
            cells += [""] * (d + 1 - len(cells))
            cells[d] = spanned[0][1][d]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return _TrueNumber(value)
    return str(value).removesuffix(" 00:00:00")


def _with_comma(cell: str) -> str:
    return cell.replace(".", ",") if isinstance(cell, _TrueNumber) else cell


def _notice_formulas(stream: BinaryIO, title: str, rows: list[Row], notices: list[str]) -> None:
    """A workbook written by a program may hold formulas that no spreadsheet has yet worked out."""
    formulas = _rows(openpyxl.load_workbook(stream, read_only=True)[title])
    for (line, values), (_, written) in zip(rows, formulas, strict=True):
        if sum(map(bool, written)) > sum(map(bool, values)):
            notices.append(
                f"formulas with no saved result, the first on line {line}, were read as missing; "
                "open the workbook in a spreadsheet and save it to work them out"
            )
            return
