"""Setting out the routines as a Usercode text, with the ALGOL lines as comments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kdf9.algol.generate.module import CONSTANTS, Module
from kdf9.algol.generate.routines import Item, Mark, Routine
from kdf9.algol.tree import Shape, Variable

_TIME_LIMIT_SECONDS = 2**23 - 1
_MARGIN, _WIDTH = 6, 80


@dataclass
class Text:
    """Lines of Usercode, and the orders on each."""

    lines: list[str] = field(default_factory=list)
    orders: dict[int, tuple[Routine, list[Item]]] = field(default_factory=dict)
    """By line number, from 1."""

    def comment(self, remark: str) -> None:
        self.lines.append(_comment(remark))


def set_out(module: Module) -> Text:
    text = Text()
    text.comment(f"{module.source.file}, compiled from ALGOL 60")
    text.lines.append(f"TL{_TIME_LIMIT_SECONDS}; Y{module.frames.static_size};")
    text.lines.append("PROGRAM;")
    routines = list(module.routines.values())
    for routine in sorted(routines, key=lambda each: not _is_users(each)):
        _routine(text, module, routine)
    text.lines += ["", f"{CONSTANTS}V{len(module.constants)}; " + _comment("constants")]
    for place, (value, remark) in enumerate(module.constants):
        declaration = f"{'':{_MARGIN}}V{place}={value};"
        text.lines.append(f"{declaration:36}{_comment(remark)}" if remark else declaration)
    return text


def _is_users(routine: Routine) -> bool:
    return routine.procedure is not None and not routine.procedure.in_library


def _comment(remark: str) -> str:
    return "[ " + "".join(c if c.isprintable() else " " for c in remark[:160]).rstrip()


def _routine(text: Text, module: Module, routine: Routine) -> None:
    text.lines.append("")
    if routine.number:
        stores = "" if routine.highest_v_store is None else f"V{routine.highest_v_store}"
        text.lines.append(f"{routine.name}{stores}; {_comment(routine.title)}")
    for legend in _legend(module, routine):
        text.comment(legend)
    quoted: set[int] = set()
    _orders(text, module, routine, routine.items, quoted)
    if routine.asides:
        text.comment("seldom obeyed")
        _orders(text, module, routine, routine.asides, None)


def _legend(module: Module, routine: Routine) -> Iterator[str]:
    """Which word of the frame is which, a few to a line."""
    if not routine.procedure:
        return
    frame = module.frames[routine.procedure]
    names = {Variable: lambda use: use.name, Shape: lambda use: f"bounds of {use.arrays[0].name}"}
    entries = [
        f"Y{offset}{'M1' if frame.dynamic else ''} {names[type(use)](use)}"
        for use, offset in frame.cells.items()
        if type(use) in names
    ]
    for start in range(0, len(entries), 6):
        yield ", ".join(entries[start : start + 6])


def _orders(
    text: Text,
    module: Module,
    routine: Routine,
    items: Sequence[Item | Mark],
    quoted: set[int] | None,
) -> None:
    """Several orders to a line, starting afresh at each label and each ALGOL line."""
    label, line = "", None
    row: list[Item] = []
    for item in items:
        if isinstance(item, Mark) and not item.used:
            continue
        if isinstance(item, Mark) or item.text.lstrip("* ").isdigit():
            if label:
                text.lines.append(label)
            label, row = f"{item.number if isinstance(item, Mark) else item.text};", []
            continue
        if item.line != line:
            line, row = item.line, []
            if line and quoted is not None:
                again = "..." if line in quoted else module.source.lines[line - 1][:400].strip()
                text.comment(f"{line:<3} {again}")
                quoted.add(line)
        if not row or len(text.lines[-1]) + len(item.text) > _WIDTH:
            text.lines.append(f"{label:{_MARGIN - 1}}")
            label, row = "", []
            text.orders[len(text.lines)] = routine, row
        text.lines[-1] += f" {item.text};"
        row.append(item)
    if label:
        text.lines.append(label)
