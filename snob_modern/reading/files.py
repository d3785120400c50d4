"""A file, or standard input, to a `Sheet`: gather the rows under the heading into columns."""

import io
import sys
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from snob_modern.errors import SnobError
from snob_modern.reading.cells import DecimalMark, clean, evident_mark
from snob_modern.reading.delimited import SAMPLE_LINES, Row, read_delimited
from snob_modern.reading.footer import without_footer
from snob_modern.reading.heading import find_heading
from snob_modern.reading.options import Format
from snob_modern.reading.sheet import Sheet, Texts, check_size, column_names
from snob_modern.reading.unusable import are_row_names

STANDARD_INPUT = Path("-")

_BLOCK_CELLS = 2**12
_BLANK = " \t\r\n\0\x1a\u00a0\u3000"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"\x1f\x8b": "compressed",
    b"PAR1\x15": "a Parquet file",
    b"%PDF-": "a PDF document",
    b'{"': "JSON",
    b'[{"': "JSON",
    b"{\n": "JSON",
    b"[\n": "JSON",
    b"<?xml": "XML",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
}


def read_sheet(path: Path, form: Format) -> Sheet:
    """Read CSV, TSV or .xlsx, known by its content rather than its name."""
    if path == STANDARD_INPUT:
        if sys.stdin is None:
            raise SnobError("cannot read standard input: it is closed")
        return read_stream("standard input", io.BytesIO(sys.stdin.buffer.read()), form)
    if path.is_dir():
        raise SnobError(f"cannot read {path}: it is a folder")
    try:
        with path.open("rb") as file:
            return read_stream(
                path.name, file if file.seekable() else io.BytesIO(file.read()), form
            )
    except OSError as error:
        raise SnobError(f"cannot read {path}: {error.strerror}") from error


def read_stream(name: str, stream: BinaryIO, form: Format) -> Sheet:
    """Read from a stream that can be rewound, calling it `name` in messages."""
    start = stream.read(16)
    stream.seek(0)
    for signature, kind in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise SnobError(f"{name} is {kind}; save the table as plain CSV, TSV or .xlsx")
    notices: list[str] = []
    rows: Iterable[Row]
    decimal = form.decimal
    if start.startswith(b"PK\x03\x04"):
        from snob_modern.reading.workbook import read_workbook

        (rows, decimal), separator = read_workbook(name, stream, form, notices), ","
    elif form.sheet is not None:
        raise SnobError(f"{name} is not a workbook, so it has no --sheet {form.sheet}")
    else:
        rows, separator = read_delimited(name, stream, form, notices)

    rows = _without_blanks(rows, notices)
    sample = list(islice(rows, SAMPLE_LINES))
    if not sample:
        raise SnobError(f"{name} is empty" + (f" after line {form.skip}" if form.skip else ""))
    heading = find_heading(name, sample, form, notices)
    body = sample[heading.body :]
    if not body:
        raise SnobError(f"{name} has a header but no rows")
    header = _with_row_names(heading.names, body, notices) if heading.names else None
    things = without_footer(chain(body, rows), form.skip_footer, notices)
    columns, lines = _gather(name, header, things)
    if len(columns) == 1 and lines[-1] - lines[0] >= len(lines):
        notices.append("blank lines were skipped; if they are missing values, write NA in them")
    decimal = decimal or _find_decimal_mark(body, separator, notices)
    unnamed = header is not None and not clean(header[0]) and columns[0].name in {"V1", "V1_"}
    return Sheet(
        name,
        columns,
        len(lines),
        np.array(lines),
        separator,
        decimal,
        row_names=unnamed,
        notices=notices,
    )


def _without_blanks(rows: Iterable[Row], notices: list[str]) -> Iterator[Row]:
    """Skip blank lines. A row of empty cells goes too, but might have been meant as a thing."""
    empty = []
    for row in rows:
        cells = row[1]
        if cells and (cells[0].strip(_BLANK) or "".join(cells).strip(_BLANK)):
            yield row
        elif len(cells) > 1:
            empty.append(row[0])
    if empty:
        notices.append(
            f"rows of empty cells were skipped ({len(empty):,}, the first on line {empty[0]}); "
            "write NA in such a row to keep it"
        )


def _with_row_names(header: list[str], body: list[Row], notices: list[str]) -> list[str]:
    """R's write.table gives each row a name, and leaves their column out of the header."""
    longer = all(len(cells) == len(header) + 1 for _, cells in body)
    named = len(body) > 1 and are_row_names([cells[0] for _, cells in body])
    if longer and named and len(header) > 1 and any(cells[-1].strip() for _, cells in body):
        notices.append(
            "the header is one cell short, so each row's first cell was taken as its name"
        )
        return ["", *header]
    return header


def _gather(
    name: str, header: list[str] | None, rows: Iterator[Row]
) -> tuple[tuple[Texts, ...], "array[int]"]:
    """Turn rows into columns, a block at a time. Columns with no name and no cells are dropped."""
    first = next(rows, None)
    if first is None:
        raise SnobError(f"{name} has no rows above those that --skip-footer leaves out")
    given = header or [""] * len(first[1])
    columns = [Texts(column) for column in column_names(name, given)]
    width, needed = len(given), _extent(header or first[1])
    lines = array("q")
    rows = chain([first], rows)
    while block := list(islice(rows, max(256, _BLOCK_CELLS // width))):
        for line, cells in block:
            if cells == header:
                raise SnobError(f"{name}, line {line}: the header is repeated; remove this line")
            if len(cells) != width:
                if len(cells) < needed or _extent(cells) > width:
                    raise SnobError(_ragged(name, line, len(cells), width, header is not None))
                cells[:] = (cells + [""] * width)[:width]
        numbers, cell_lists = zip(*block, strict=True)
        lines.extend(numbers)
        check_size(name, len(lines), width)
        for column, its_cells in zip(columns, zip(*cell_lists, strict=True), strict=True):
            column.extend(its_cells)
    kept = (
        column
        for column, title in zip(columns, given, strict=True)
        if title.strip() or any(map(str.strip, column.cells()))
    )
    return tuple(kept), lines


def _extent(cells: list[str]) -> int:
    """The number of cells up to the last that is not blank."""
    return max((d for d, cell in enumerate(cells, 1) if cell.strip()), default=0)


def _ragged(name: str, line: int, found: int, width: int, has_header: bool) -> str:
    remedy = (
        "put quotation marks round a cell that holds the separator, or name it with --separator"
        if found > width
        else "mark missing values with empty cells or NA"
    )
    return (
        f"{name}, line {line}: this row has {found} cell{'s' * (found != 1)}, but the "
        f"{'header' if has_header else 'first row'} has {width}; {remedy}"
    )


def _find_decimal_mark(body: list[Row], separator: str, notices: list[str]) -> DecimalMark | None:
    """Where the numbers do not show the mark, commas between cells imply a point."""
    mark = evident_mark(cell for _, cells in body for cell in cells)
    if mark == separator:
        notices.append("commas in numbers were read as decimal marks; see --decimal")
    return mark or ("." if separator == "," else None)
