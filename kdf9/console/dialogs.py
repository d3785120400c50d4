"""The two things that open over the console: a question, and the list of keys."""

from collections.abc import Iterable
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.suggester import SuggestFromList
from textual.widgets import Input, Static

_KEYS = [
    ("s →", "step one order", "S ←", "back one order"),
    ("l", "step one line, into calls", "L", "back one line"),
    ("r", "run, or pause", "R", "run back to a breakpoint"),
    ("n", "next line, over calls", "u", "undo the last move"),
    ("j", "next order, over a JS", "0", "back to the start"),
    ("o", "out of this procedure", "t", "run to the cursor"),
    (),
    ("b", "breakpoint at the cursor", "B", "breakpoint by name"),
    ("x", "clear all breakpoints", "/", "find a place or a store"),
    (),
    ("↑ ↓", "move the cursor, or scroll", "tab", "go to the next pane"),
    ("1-7", "choose a pane", "z", "enlarge the pane, or restore"),
    ("d", "dark or light", "q", "quit"),
]
_LEGEND = (
    "\n▶ is the order about to be obeyed, and amber is what the last move changed.\n"
    "A name is a line (12), an order (31/3), a procedure, or a label (P7, 5P7).\n"
    "Shift with ← or → scrolls a pane sideways."
)


class Question(ModalScreen[str]):
    """Gives what was typed, or nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [("escape", "dismiss('')")]

    def __init__(self, title: str, hint: str, names: Iterable[str]) -> None:
        super().__init__()
        suggester = SuggestFromList(list(names))
        self._input = Input(placeholder=hint, suggester=suggester, max_length=200)
        self._input.border_title = title

    def compose(self) -> ComposeResult:
        yield self._input

    def on_input_submitted(self, answer: Input.Submitted) -> None:
        self.dismiss(answer.value.strip())


class Keys(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [("escape,question_mark,q,enter,space", "dismiss")]

    def compose(self) -> ComposeResult:
        table = Table.grid(padding=(0, 2))
        for _ in range(2):
            table.add_column(style=f"bold {self.app.current_theme.warning}")
            table.add_column()
        for row in _KEYS:
            table.add_row(*row)
        with VerticalScroll() as box:
            box.border_title, box.border_subtitle = "Keys", "Esc closes"
            yield Static(table)
            yield Static(Text(_LEGEND))
