"""What the processor and each tape deck were doing, and when, from the machine's activity log.

Times are microseconds on the KDF9's clock, and positions are characters from the start of a reel.
In a long run the log has merged neighbouring operations, so a span may be only partly busy.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from algol_snob.job import Run
from kdf9.devices.deck import CHARACTER_US
from kdf9.machine.activity import Activity


class Span(NamedTuple):
    start_us: int
    end_us: int
    busy: float = 1.0
    """The share of it that was really taken."""


@dataclass(frozen=True)
class Timeline:
    waits: list[Span]
    """When the processor was held up."""
    adjusting: list[Span]
    """From the end of each pass to the end of its iteration: adjust, split and combine."""
    motions: list[dict[str, list[Span]]]
    """For each deck: its spans of `read`, `write`, `rewind` and `pause`."""
    decks: list[dict[str, list[int]]]
    """For each deck: `times` and the `positions` of its tape then. It moves evenly between them."""
    close_ups: list[tuple[int, int]]
    """For each iteration, the times between which its rewind is best seen."""
    overlap: float | None
    """The share of the adjusting that was done while the data tape rewound, if the log can tell."""


def timeline(run: Run) -> Timeline:
    log = run.machine.activity
    by_deck = [
        [entry for entry in log if entry.buffer == deck.buffer and entry.kind != "wait"]
        for deck in sorted(run.machine.decks, key=lambda deck: deck.reel)
    ]
    moves = [list(_without_pauses(entries)) for entries in by_deck]
    adjusting = list(map(Span, run.pass_ends_us, run.iteration_ends_us))
    rewinds = [_span(entry) for entry in by_deck[0] if entry.kind == "rewind"]
    return Timeline(
        stacked([_span(entry) for entry in log if entry.kind == "wait"]),
        adjusting,
        [_by_kind(entries) for entries in moves],
        [_track(entries) for entries in moves],
        [_close_up(span, rewinds, run.machine.elapsed_us) for span in adjusting],
        _overlap(adjusting, rewinds),
    )


def _span(entry: Activity) -> Span:
    return Span(entry.start_us, entry.end_us, entry.busy_us / (entry.end_us - entry.start_us or 1))


def stacked(spans: Iterable[Span]) -> list[Span]:
    """The same busy time in spans that do not overlap, as merged waits for two decks may."""
    changes: defaultdict[int, float] = defaultdict(float)
    for span in spans:
        changes[span.start_us] += span.busy
        changes[span.end_us] -= span.busy
    times = sorted(changes)
    shares = accumulate(changes[time] for time in times)
    return [
        Span(*ends, min(s, 1)) for ends, s in zip(pairwise(times), shares, strict=False) if s > 1e-6
    ]


def _without_pauses(entries: Iterable[Activity]) -> Iterator[Activity]:
    """A rewind ends with a pause, in which the deck is busy and the tape is still."""
    for entry in entries:
        moving_us = entry.start_position * CHARACTER_US
        if entry.kind == "rewind" and entry.count == 1 and moving_us < entry.busy_us:
            home_us = entry.start_us + moving_us
            yield entry._replace(end_us=home_us, busy_us=moving_us)
            yield entry._replace(
                kind="pause", start_us=home_us, start_position=0, busy_us=entry.busy_us - moving_us
            )
        else:
            yield entry


def _by_kind(entries: Iterable[Activity]) -> dict[str, list[Span]]:
    """Skipping is shown as reading, from which the tape cannot tell it."""
    spans = defaultdict(list)
    for entry in entries:
        kind = entry.kind if entry.kind in {"write", "rewind", "pause"} else "read"
        spans[kind].append(_span(entry))
    return dict(spans)


def _track(entries: Iterable[Activity]) -> dict[str, list[int]]:
    """Merged entries may overlap, but the position at each end of one is still a true one."""
    positions = {0: 0}
    for entry in entries:
        positions |= {entry.start_us: entry.start_position, entry.end_us: entry.end_position}
    times = sorted(positions)
    return {"times": times, "positions": [positions[time] for time in times]}


def _shared_us(a: Span, b: Span) -> int:
    return max(min(a.end_us, b.end_us) - max(a.start_us, b.start_us), 0)


def _close_up(adjusting: Span, rewinds: list[Span], elapsed_us: int) -> tuple[int, int]:
    ends = [rewind.end_us for rewind in rewinds if _shared_us(rewind, adjusting)]
    end_us = max([adjusting.end_us, *ends])
    length_us = end_us - adjusting.start_us
    return max(adjusting.start_us - length_us, 0), min(end_us + length_us // 2, elapsed_us)


def _overlap(adjusting: list[Span], rewinds: list[Span]) -> float | None:
    if not adjusting or any(rewind.busy < 1 for rewind in rewinds):
        return None
    shared_us = sum(_shared_us(span, rewind) for span in adjusting for rewind in rewinds)
    return shared_us / sum(span.end_us - span.start_us for span in adjusting)
