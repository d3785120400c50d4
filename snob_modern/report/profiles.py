"""The classes: a card for each, a chart of them all, and the diagnostics of the 1970 paper.

Sketches and ranges are placed from 0 to 100 across their figure.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from snob_modern.output.marks import Mark, marks
from snob_modern.output.text import measured
from snob_modern.report.scales import Scale
from snob_modern.report.wording import abridged
from snob_modern.result import Classification, Multinomial, Normal
from snob_modern.table import Attribute

MOST_CLASSES = 60
_MOST_ROWS = 2400  # classes times attributes
_MOST_ATTRIBUTES = 200
_MOST_STATES = 8
_MARKS = 3


class Bell(NamedTuple):
    """A normal distribution: where its mean is, and how wide one standard deviation."""

    mean: float
    sd: float


class Sketch(NamedTuple):
    """A mark of a class beside the rest: two bells, or the two shares of one state."""

    mark: Mark
    bells: tuple[Bell, Bell] | None = None
    shares: tuple[float, float] | None = None


class Card(NamedTuple):
    size: int
    length: float
    """F[t] of (11)."""
    sketches: list[Sketch]


class Cell(NamedTuple):
    """One attribute in one class, as the chart of profiles shows it."""

    text: str
    tint: str
    """A class of the style sheet: `h` (higher), `l` (lower) or `s` (a state), and a depth."""


@dataclass(frozen=True)
class Profile:
    """One attribute in each of the classes shown."""

    attribute: Attribute
    note: str
    """What its cells hold."""
    distributions: Sequence[Normal | Multinomial]
    cells: list[Cell]
    bells: Sequence[tuple[Bell, Bell]] = ()
    states: Sequence[tuple[str, list[int]]] = ()
    """The columns of its contingency tables: a name, and the states that are counted under it."""


def telling_order(result: Classification) -> list[int]:
    """The attributes, with those that best tell the classes apart first."""
    savings = dict.fromkeys(map(id, result.table.attributes), 0.0)
    for t, one in enumerate(result.classes[:MOST_CLASSES]):
        for mark in marks(result, t):
            savings[id(mark.attribute)] += one.size * mark.strength
    attributes = result.table.attributes
    return sorted(range(len(attributes)), key=lambda d: -round(savings[id(attributes[d])], 6))


def cards(result: Classification) -> list[Card]:
    column = {id(attribute): d for d, attribute in enumerate(result.table.attributes)}
    lengths = result.terms.names + result.terms.attributes.sum(axis=1)
    return [
        Card(
            one.size,
            float(lengths[t]),
            [
                _sketch(mark, one.distributions[column[id(mark.attribute)]])
                for mark in marks(result, t)[:_MARKS]
            ],
        )
        for t, one in enumerate(result.classes[:MOST_CLASSES])
    ]


def _sketch(mark: Mark, own: Normal | Multinomial) -> Sketch:
    if isinstance(own, Normal):
        return Sketch(mark, bells=_bells([own], 2.5)[0])
    inside, outside = (np.array(counts) / sum(counts) for counts in (own.counts, own.rest_counts))
    m = np.argmax(inside - outside)
    return Sketch(mark, shares=(float(inside[m]), float(outside[m])))


def _bells(normals: Sequence[Normal], reach: float) -> list[tuple[Bell, Bell]]:
    """Each class and its rest on one scale, which reaches so many deviations from every mean."""
    pairs = [((own.mean, own.sd), (own.rest_mean, own.rest_sd)) for own in normals]
    ends = [mean + side * sd for pair in pairs for mean, sd in pair for side in (-reach, reach)]
    scale = Scale.around(ends)

    def bell(mean: float, sd: float) -> Bell:
        return Bell(100 * scale.place(mean), max(100 * sd / (scale.high - scale.low), 0.5))

    return [(bell(*inside), bell(*outside)) for inside, outside in pairs]


def profiles(result: Classification) -> list[Profile]:
    """As many attributes as there is room for, the most telling first."""
    classes, found = result.classes[:MOST_CLASSES], []
    for d in telling_order(result)[: min(_MOST_ROWS // len(classes), _MOST_ATTRIBUTES)]:
        attribute, column = result.table.attributes[d], [one.distributions[d] for one in classes]
        if normals := [own for own in column if isinstance(own, Normal)]:
            found.append(_continuous(attribute, normals))
        else:
            found.append(_multistate(attribute, [m for m in column if isinstance(m, Multinomial)]))
    return found


def _continuous(attribute: Attribute, column: list[Normal]) -> Profile:
    first = column[0]
    share = first.known / max(first.known + first.rest_known, 1)
    gap = first.mean - first.rest_mean
    mean = first.rest_mean + share * gap
    weights = np.sqrt([share, 1 - share, share * (1 - share)])
    sd = float(np.hypot.reduce(weights * [first.sd, first.rest_sd, gap]))
    cells = [
        Cell(measured(own.mean, sd), _tint((own.mean - mean) / sd / 2)) if own.known else _UNKNOWN
        for own in column
    ]
    return Profile(attribute, "mean", column, cells, bells=_bells(column, 1))


def _multistate(attribute: Attribute, column: list[Multinomial]) -> Profile:
    everywhere = np.add(column[0].counts, column[0].rest_counts)
    order = np.argsort(-everywhere, kind="stable").tolist()
    states = [(attribute.states[m], [m]) for m in sorted(order[:_MOST_STATES])]
    if others := order[_MOST_STATES:]:
        states.append((f"{len(others):,} more", others))
    binary = len(attribute.states) == 2
    cells = []
    for own in column:
        known, m = sum(own.counts), 1 if binary else int(np.argmax(own.counts))
        share = own.counts[m] / max(known, 1)
        if not known:
            cells.append(_UNKNOWN)
        elif binary:
            cells.append(
                Cell(f"{share:.0%}", _tint(1.5 * (share - everywhere[m] / everywhere.sum())))
            )
        else:
            text = f"{abridged(attribute.states[m], 16)} {share:.0%}"
            cells.append(Cell(text, f"s{round(3 * share)}"))
    note = abridged(attribute.states[1], 16) if binary else "commonest"
    return Profile(attribute, note, column, cells, states=states)


_UNKNOWN = Cell("?", "h0")


def _tint(departure: float) -> str:
    """From -1, far below the population, to 1, far above it."""
    return f"{'h' if departure > 0 else 'l'}{min(round(4 * abs(departure)), 4)}"
