"""The passes of the compiler, in order."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import PurePath

from kdf9.algol.check.statements import check_program
from kdf9.algol.generate.listing import Text, set_out, syllables
from kdf9.algol.generate.module import Module
from kdf9.algol.generate.procedures import generate
from kdf9.algol.generate.routines import Item, Link, Routine
from kdf9.algol.parser import MAX_NESTING, parse
from kdf9.algol.scanner import Warn, scan
from kdf9.algol.source import Source
from kdf9.algol.source_map import SourceMap, locate_orders
from kdf9.errors import InputError, SourceError, TooLarge
from kdf9.program import Program
from kdf9.usercode import assemble

CODE_WORDS = 8192
"""A jump can reach no further."""

_PYTHON_FRAMES_PER_LEVEL = 10


def compile_algol(
    source: str | bytes,
    file: str = "<algol>",
    *,
    check_subscripts: bool = True,
    warn: Warn | None = None,
) -> Program:
    """Compile an ALGOL 60 program, with as much of the library as it needs, to KDF9 words.

    `warn` is called with the text of each warning. A mistake raises `SourceError`, and a program
    that does not fit the machine `InputError`.
    """
    text = Source(source, file)
    with _deep_recursion():
        unit = check_program(text, parse(text, scan(text, warn)))
        # Walkers make loops faster but longer, so a program near the limit does without them.
        for use_walkers in (True, False):
            module = generate(unit, text, check_subscripts, use_walkers)
            words = syllables(module) // 6
            if words < CODE_WORDS:
                with suppress(TooLarge):
                    return _assemble(module)
    raise InputError(
        f"{file}: the program is too large for the KDF9, which has {CODE_WORDS:,} words for orders"
        f" and 32,768 in all: with its library it needs at least {words:,} for orders and"
        f" {len(module.constants) + module.frames.static_size:,} for constants and simple variables"
    )


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """The checker and the generator recurse as deeply as the program is nested."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + _PYTHON_FRAMES_PER_LEVEL * MAX_NESTING)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def _assemble(module: Module) -> Program:
    """Assemble twice: the table of lines comes last, but is made from the orders' addresses."""
    text, file = set_out(module), f"{PurePath(module.source.file).stem}.k3"
    try:
        draft = assemble(text.with_line_table([(0, 0)]), file)
    except SourceError as error:
        raise _in_algol_terms(error, module, text) from None
    assert draft.listing
    table = _line_table(module, locate_orders(text, draft.listing))
    program = assemble(text.with_line_table(table), file)
    assert program.listing
    return replace(program, algol=SourceMap(module, text, program.listing))


def _line_table(module: Module, orders: dict[int, tuple[Routine, Item]]) -> list[tuple[int, int]]:
    """Entries for `failure` in runtime.a60. It looks up only links, so only calls need one."""
    table = [(0, 0)]
    for address, (routine, order) in orders.items():
        if order.text.startswith("JS") or order.verbatim:
            entry = order.line if order.line and order.line < 2**15 else 0
            if routine.procedure and order.link is Link.FRAME and not order.line:
                entry = -module.frames[routine.procedure].cells.get("link", 0)
            if entry != table[-1][1]:
                table.append((address, entry))
    return table


def _in_algol_terms(error: SourceError, module: Module, text: Text) -> SourceError:
    """The assembler's complaint about a code body, pointing at the ALGOL text."""
    row = text.orders[error.line][1] if error.line in text.orders else []
    line = next((order.line for order in row if order.verbatim and order.line), None)
    if isinstance(error, TooLarge) or not line:
        return error
    written = module.source.lines[line - 1]
    order = error.text[error.column - 1 :].partition(";")[0]
    column = written.find(order) + 1 or len(written) - len(written.lstrip()) + 1
    return SourceError(error.message, module.source.file, line, column, written)
