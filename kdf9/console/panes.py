"""The scrolling panes. Each draws only the rows that can be seen, so its length costs nothing."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from kdf9.console import stores
from kdf9.console.code import Code
from kdf9.console.colours import STYLES
from kdf9.console.view import View
from kdf9.console.wording import visible
from kdf9.machine.state import CORE_WORDS


class Pane(ScrollView, can_focus=True):
    """A view of one moment, beside the moment that was shown before it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("shift+left", "sideways(-20)", show=False),
        Binding("shift+right", "sideways(20)", show=False),
    ]

    def __init__(self, name: str, title: str, view: View) -> None:
        super().__init__(id=name)
        self.heading = title
        self.border_title = Text(f"{title} ")
        self.view = self.before = view
        self.columns = 80
        """The width for text, whether or not the screen has yet been laid out."""
        self.rows = 24
        self._ground = Style()

    def show(self, view: View, before: View) -> None:
        self.view, self.before = view, before
        self.virtual_size = self.measure()
        self.follow()
        self.refresh()

    def measure(self) -> Size:
        """Get ready to draw, and give the size of all that there is to see."""
        raise NotImplementedError

    def row(self, number: int) -> Text:
        raise NotImplementedError

    def follow(self) -> None:
        """Scroll to what has just happened."""

    def reveal(self, first: int, last: int | None = None) -> None:
        """Scroll, if need be, so that some rows can be seen with a little on either side."""
        margin, top = min(self.rows // 4, 3), self.scroll_offset.y
        if not top + margin <= first <= (last or first) < top + self.rows - margin:
            self.scroll_to_row(first - self.rows // 3)

    def scroll_to_row(self, number: int) -> None:
        self.scroll_target_y = self.scroll_y = number

    def on_resize(self) -> None:
        self.follow()

    def action_sideways(self, columns: int) -> None:
        self.scroll_target_x = self.scroll_x = self.scroll_offset.x + columns

    def render_lines(self, crop: Region) -> list[Strip]:
        self._ground = self.rich_style  # which is too slow to find for each row
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        left, top = self.scroll_offset
        width = self.scrollable_content_region.width
        if top + y >= self.virtual_size.height:
            return Strip.blank(width, self._ground)
        text = Text.assemble(self.row(top + y))
        text.truncate(left + width, overflow="ellipsis", pad=True)
        segments = text.render(STYLES[self.app.theme])
        return Strip(segments).apply_style(self._ground).crop(left, left + width)


class RowsPane(Pane):
    """A few rows, all made at once."""

    def __init__(
        self, name: str, title: str, view: View, make: Callable[[View, View, int], Sequence[Text]]
    ) -> None:
        super().__init__(name, title, view)
        self._make = make
        self._rows: Sequence[Text] = ()

    def measure(self) -> Size:
        self._rows = self._make(self.view, self.before, self.columns)
        return Size(max(row.cell_len for row in self._rows), len(self._rows))

    def row(self, number: int) -> Text:
        return self._rows[number]


class CallsPane(Pane):
    """The chain of calls, which recursion can make thousands long."""

    def measure(self) -> Size:
        count = len(self.view.calls)
        self.border_title = Text(f"{self.heading} " + f"({count:,} deep) " * (count > self.rows))
        return Size(self.columns, count)

    def row(self, number: int) -> Text:
        return stores.call_row(self.view, number)


class PrinterPane(Pane):
    """The printer and punch, and then the typewriter, which had a red ribbon."""

    _lines: Sequence[str] = ()
    _printed = _old = 0

    def measure(self) -> Size:
        printed, typed = self.view.printed.splitlines(), self.view.typed.splitlines()
        self._lines, self._printed = printed + typed, len(printed)
        self._old = len(self.before.printed.splitlines())
        self._old -= self.view.printed != self.before.printed and self.before.printed[-1:] != "\n"
        return Size(max(map(len, self._lines), default=0), max(len(self._lines), 1))

    def follow(self) -> None:
        self.scroll_to_row(len(self._lines))

    def row(self, number: int) -> Text:
        if not self._lines:
            return Text("nothing yet", "comment")
        role = "typed" if number >= self._printed else "changed" if number >= self._old else ""
        return Text(visible(self._lines[number].expandtabs()), role)


class CorePane(Pane):
    """The whole core store. It turns to the first word that a move has changed."""

    def __init__(self, name: str, title: str, view: View, code: Code) -> None:
        super().__init__(name, title, view)
        self._names = stores.StoreNames(code)
        first = "Y0" if code.algol or "V0" not in code.listing.stores else "V0"
        self.word = code.listing.stores.get(first, 0)

    def measure(self) -> Size:
        now, then = self.view.core, self.before.core
        if now != then and not self.has_focus:
            self.word = next(n for n in range(CORE_WORDS) if now[n] != then[n])
        return Size(self.columns, CORE_WORDS)

    def follow(self) -> None:
        top = self.scroll_offset.y
        if not self.has_focus and not top <= self.word < top + self.rows:
            self.scroll_to_row(self.word)

    def row(self, number: int) -> Text:
        word, name = self.view.core[number], self._names[number]
        changed = word != self.before.core[number]
        if self.columns < 50:
            return stores.short_word_row(name or f"E{number}", word, changed, self.columns)
        margin = Text.assemble((f"{number:5} ", "faint"), (f"{name:6} ", "name"))
        return stores.word_row(margin, word, changed, self.columns)
