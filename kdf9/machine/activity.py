"""A log of what the peripherals did and when the processor waited, small enough to keep always.

When it fills, entries of one buffer and kind that start in the same interval of the clock are
merged, and the interval is doubled until half of the room is free. Totals stay exact.
"""

from typing import Any, NamedTuple

MAX_ENTRIES = 6000
LONG_US = 500_000  # longer operations, such as rewinds, are kept apart from short ones


class Activity(NamedTuple):
    """One or more operations of one kind on one buffer. Positions are in character positions."""

    buffer: int
    kind: str
    """read, read back, write, skip, skip back, rewind or gap; or wait, by the processor."""
    start_us: int
    end_us: int
    start_position: int
    end_position: int
    count: int  # type: ignore[assignment]
    busy_us: int
    """The time that they really took, between `start_us` and `end_us`."""

    def merged(self, later: "Activity") -> "Activity":
        """This and a later entry as one."""
        return Activity(
            *self[:3],
            later.end_us,
            self.start_position,
            later.end_position,
            self.count + later.count,
            self.busy_us + later.busy_us,
        )


class ActivityLog:
    """The entries, by their starting time."""

    def __init__(self) -> None:
        self.entries: list[Activity] = []
        self._interval_us = 1000

    def add(self, entry: Activity) -> None:
        """Record an entry, making room if need be."""
        self.entries.append(entry)
        if len(self.entries) > MAX_ENTRIES:
            self._merge()
            while len(self.entries) > MAX_ENTRIES // 2:
                self._interval_us *= 2
                self._merge()

    def _merge(self) -> None:
        merged: dict[tuple[int, str, bool, int], Activity] = {}
        for entry in self.entries:
            long = entry.busy_us > LONG_US * entry.count
            key = entry.buffer, entry.kind, long, entry.start_us // self._interval_us
            merged[key] = merged[key].merged(entry) if key in merged else entry
        self.entries = list(merged.values())

    def __deepcopy__(self, memo: Any) -> "ActivityLog":
        twin = ActivityLog()
        twin.entries, twin._interval_us = self.entries.copy(), self._interval_us
        return twin
