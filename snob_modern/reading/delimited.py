"""Bytes to rows of text, for CSV and its relatives: find the encoding, then the separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, BinaryIO

from snob_modern.errors import SnobError
from snob_modern.reading.cells import MISSING, is_number
from snob_modern.reading.options import Format

if TYPE_CHECKING:
    from _csv import Reader

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""

SAMPLE_LINES = 200
MAX_LINE = 2**24

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_END = "\uffff"  # never text; a row of its own after the last line, unless a quote is left open


def read_delimited(
    name: str, stream: BinaryIO, form: Format, notices: list[str]
) -> tuple[Iterator[Row], str]:
    """The rows, read as they are asked for, and the separator."""
    lines = _lines(name, stream, form.encoding, notices)
    sample = list(islice(lines, SAMPLE_LINES + (form.skip or 0)))
    declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0]) if sample else None
    if declared:
        sample[0] = "\n"
    sample[: form.skip or 0] = ["\n"] * len(sample[: form.skip or 0])
    separator = form.separator or (declared[1] if declared else None)
    if separator is None and _is_one_column_with_commas(sample):
        notices.append("read as one column with decimal commas; see --separator")
        separator = ";"
    separator = separator or _find_separator(sample)
    return _rows(name, chain(sample, lines), separator, notices), separator


def _find_encoding(name: str, start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > 2 + len(start) / 50 or (
        even + odd > len(start) * 0.9
    ):
        raise SnobError(f"{name} is not text; save the table as CSV, TSV or .xlsx")
    return "utf-8"


def _lines(name: str, stream: BinaryIO, given: str | None, notices: list[str]) -> Iterator[str]:
    """Decode the file. Unless told otherwise, take what is not UTF-8 as Windows-1252."""
    encoding = given or _find_encoding(name, stream.read(4096))
    stream.seek(0)
    lenient = not given and encoding == "utf-8"
    try:
        text = io.TextIOWrapper(stream, encoding, "surrogateescape" if lenient else None, "")
    except LookupError:
        raise SnobError(f"--encoding {given}: no such encoding; try cp1252 or utf-16") from None
    number, noticed = 0, False
    try:
        for number, line in enumerate(iter(partial(text.readline, MAX_LINE), ""), 1):
            if len(line) == MAX_LINE:
                raise SnobError(f"{name}, line {number}: over the limit of {MAX_LINE:,} characters")
            if not line.isascii():
                line = line.removeprefix("\ufeff")
                if _NOT_UTF8.search(line):
                    line = line.translate(_WINDOWS_1252)
                    if not noticed:
                        notices.append(
                            f"line {number} is not UTF-8, and was read as Windows-1252; "
                            "if letters look wrong, give --encoding (cp1251, gbk, ...)"
                        )
                    noticed = True
            yield line
    except UnicodeError:
        raise SnobError(
            f"{name} is not valid {encoding}, at or after line {number + 1}; "
            "name its encoding with --encoding"
        ) from None
    finally:
        text.close()


def _split(lines: Iterable[str], separator: str) -> "Reader":
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _is_one_column_with_commas(sample: list[str]) -> bool:
    """Whether this is one name over numbers such as 12,5: there is no semicolon to give it away."""
    name, *cells = [line.strip() for line in sample if line.strip()] or [""]
    numbers = all(cell in MISSING or re.fullmatch(r"-?\d+(,\d+)?", cell) for cell in cells)
    numbered = all(cell.startswith(f"{s},") for s, cell in enumerate(cells, 1))  # as R's rows are
    return "," not in name and numbers and not numbered and any("," in cell for cell in cells)


def _find_separator(sample: list[str]) -> str:
    """The separator that cuts the most lines into the same number of cells.

    Commas come last in a tie, since they also turn up in numbers and in names.
    """

    def cut(separator: str) -> list[list[str]]:
        try:
            return [row for row in _split(filter(str.strip, sample), separator) if row]
        except csv.Error:
            return []

    def regularity(separator: str) -> float:
        rows = cut(separator)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return 0
        return (max(widths.values()) + widths.total()) / 2 / len(rows)

    best = max("\t;|,", key=regularity)
    if regularity(best) > 0.5 or (regularity(best) and len(cut(best)[0]) > 1):
        return best
    spaced = cut(" ")
    if regularity(" ") > 0.75 and len(spaced[0]) > 1:
        in_quotes = '" "' in "".join(sample)
        if in_quotes or any(map(is_number, spaced[-1])):
            return " "
    return best if regularity(best) and len(cut(best)[-1]) > 1 else ","


def _rows(name: str, lines: Iterable[str], separator: str, notices: list[str]) -> Iterator[Row]:
    reader = _split(chain(lines, [_END]), separator)
    line, noticed = 1, False
    try:
        for cells in reader:
            if cells and _END in cells[-1]:
                if cells == [_END]:
                    return
                raise SnobError(f'{name}, line {line}: a quotation mark (") is never closed')
            last = reader.line_num
            if last > line and not noticed and "".join(cells).count(separator) >= len(cells) - 1:
                notices.append(f"quotation marks make one row of lines {line} to {last}")
                noticed = True
            yield line, cells
            line = last + 1
    except csv.Error:
        raise SnobError(
            f"{name}, line {line}: a cell is over the limit of {csv.field_size_limit():,} "
            'characters; is a quotation mark (") left open?'
        ) from None
