"""Separates a program's own printing from what the run-time system prints around it.

Kidsgrove's ends with FINISHED ENDS 0. Whetstone's begins with a new line, and ends with the
running times and a new page. Both type the same news on the typewriter, so nothing is lost.
"""

import re

_CLOSING = re.compile(r"FINISHED ENDS \d\n\Z|((?<=\n)\n)?RAN/EL/\w+/\w+\f\Z")


class BannerFilter:
    """Takes the text as it is printed, and holds back the last line in case it is a banner."""

    def __init__(self, opens_with_new_line: bool) -> None:
        self._opening = "\n" if opens_with_new_line else ""
        self._held = ""

    def feed(self, text: str) -> str:
        """The text that is now known to be the program's."""
        if text:
            text, self._opening = text.removeprefix(self._opening), ""
        held = self._held + text
        before_last_line = held.rstrip("\n").rpartition("\n")[0].rstrip("\n")
        self._held = held[len(before_last_line) :]
        return before_last_line

    def close(self) -> str:
        """The rest of it, once the run is over."""
        held, self._held = self._held, ""
        return _CLOSING.sub("", held)
