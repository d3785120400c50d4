"""The tactics. Each looks at one class and proposes a trial, or nothing.

The 1970 paper foresees "restructuring groups of three or more classes simultaneously", given
"some simple technique ... for selecting for examination those regroupings most likely to be
profitable". Ours is to ask a few members of a class which other class they would choose.
"""

from collections.abc import Callable

import numpy as np

from snob_modern.measure import block_costs
from snob_modern.search.partition import HANDFUL, Partition, Trial
from snob_modern.table import Floats, Ints

SHARED_PASSES = 25
MOST_PARTS = 48
"""The most classes that one split makes. Each of them can be split in its turn."""


def split(partition: Partition, t: int) -> Trial | None:
    """Divide a class about some of its members: usually in two, now and then in many."""
    classes, rng = np.array([t]), partition.rng
    rows = partition.members(classes)
    if len(rows) < 2:
        return None
    most = min(len(rows) / 8, MOST_PARTS / len(partition.live) ** 0.5)
    parts = 2 if rng.random() < 0.6 else _any_scale(rng, 2, most)
    start = seeds(partition, rows, partition.sums[t], parts)
    return Trial("split", classes, rows, start, shared_passes=_perhaps_shared(rng))


def cut(partition: Partition, t: int) -> Trial | None:
    """Divide a class by one attribute: at some member's value, or that value from all others."""
    classes, rng, problem = np.array([t]), partition.rng, partition.problem
    rows = partition.members(classes)
    few, column = partition.some(rows, HANDFUL), rng.integers(problem.values.shape[1])
    values = problem.values[few, column]
    pivot = values[rng.integers(len(few))]
    side = values == pivot
    if column in problem.population.continuous and rng.random() > 3 * side.mean():
        side = values < pivot
    if side.all() or not side.any():
        return None
    start = problem.add_up(problem.read(few), side.astype(np.int64), 2)
    return Trial("split", classes, rows, start)


def dissolve(partition: Partition, t: int) -> Trial | None:
    """Give up a class, and let each member go to whichever other suits it."""
    if len(partition.live) == 1:
        return None
    rows = partition.members(np.array([t]))
    classes = np.append(t, np.unique(_second_choices(partition, t, rows, 100)))
    staying = partition.sums[classes]
    staying[0] = 0
    return Trial("dissolve", classes, rows, staying, staying)


def merge(partition: Partition, t: int) -> Trial | None:
    """Join a class to the one that makes the best union with it, by (16), if that pays."""
    others = partition.live[partition.live != t]
    if len(others) == 0:
        return None
    unions = partition.sums[others] + partition.sums[t]
    best = np.argmin(partition.problem.lengths(unions) - partition.lengths[others])
    classes = np.array([others[best], t])
    start = np.stack([unions[best], np.zeros_like(unions[best])])
    if partition.gain(partition.sums[classes], start) <= 0:
        return None
    return Trial("merge", classes, partition.members(classes), start)


def regroup(partition: Partition, t: int) -> Trial | None:
    """Pool a class with up to four neighbours, and divide the pool anew."""
    if len(partition.live) == 1:
        return None
    rng = partition.rng
    choices = _second_choices(partition, t, partition.members(np.array([t])), 30)
    neighbours = list(dict.fromkeys(rng.permutation(choices).tolist()))
    classes = np.array([t, *neighbours[: rng.choice([1, 2, 2, 3, 4])]])
    rows, sums = partition.members(classes), partition.sums[classes]
    pool, way = sums.sum(axis=0), rng.random()
    start = np.pad(sums, ((0, 1), (0, 0)))
    if way < 0.5:  # afresh, with a class more, as many, or one fewer
        parts = min(max(len(classes) + rng.integers(-1, 2), 2), len(rows))
        start[:parts], start[parts:] = seeds(partition, rows, pool, parts), 0
    elif way < 0.7:  # the neighbours make room for its members
        start[0] = 0
    else:  # a new class grows among them
        start[-1] = _nucleus(partition, partition.some(rows, HANDFUL), pool)
    start = start if start[-1, 0] else start[:-1]
    return Trial("regroup", classes, rows, start, shared_passes=_perhaps_shared(rng))


def gather(partition: Partition, t: int) -> Trial | None:
    """Make a new class from things that fit badly, whatever their classes.

    This finds the rare classes that a sample missed. It takes no notice of t.
    """
    problem, rng = partition.problem, partition.rng
    if len(problem) < 4:
        return None
    rows = partition.misfits[: _any_scale(rng, 2, min(len(problem) / 2, HANDFUL))]
    classes, labels = np.unique(partition.labels[rows], return_inverse=True)
    freed = problem.add_up(problem.read(rows), labels, len(classes))
    pool = freed.sum(axis=0)
    new = pool if rng.random() < 0.3 else _nucleus(partition, rows, pool)
    staying = partition.sums[classes] - freed
    return Trial("gather", classes, rows, np.vstack([staying, new]), staying)


def shake(partition: Partition) -> Trial:
    """Share every thing among all the classes, and let them settle again."""
    rows, live = np.arange(len(partition.problem)), partition.live
    return Trial("regroup", live, rows, partition.sums[live], shared_passes=SHARED_PASSES)


TACTICS: tuple[Callable[[Partition, int], Trial | None], ...] = (
    merge,
    dissolve,
    split,
    cut,
    regroup,
    gather,
)


def seeds(partition: Partition, rows: Ints, pool: Floats, n: int) -> Floats:
    """Rough sums for n classes: those of the pool, each drawn toward one of its things."""
    problem = partition.problem
    chosen = problem.add_up(problem.read(partition.some(rows, n)), np.arange(n), n)
    return pool + chosen * pool[0] / 4


def _nucleus(partition: Partition, rows: Ints, pool: Floats) -> Floats:
    """The sums of one of the given things and of some of those most like it."""
    problem = partition.problem
    block = problem.read(rows)
    seed = problem.add_up(problem.read(partition.some(rows, 1)), np.zeros(1, np.int64), 1)
    costs = block_costs(block, problem.prices(np.vstack([pool + seed * pool[0], pool])))
    likeness = costs[:, 1] / 2 - costs[:, 0]
    chosen = np.zeros(len(rows), np.int64)
    chosen[np.argsort(-likeness, kind="stable")[: _any_scale(partition.rng, 2, len(rows) / 2)]] = 1
    return problem.add_up(block, chosen, 2)[1]


def _second_choices(partition: Partition, t: int, rows: Ints, most: int) -> Ints:
    """The cheapest class other than t, for each of a few of its members."""
    costs = block_costs(partition.problem.read(partition.some(rows, most)), partition.prices)
    costs[:, t] = np.inf
    return costs.argmin(axis=1)


def _any_scale(rng: np.random.Generator, low: int, high: float) -> int:
    """A whole number from `low` up to `high`, as likely to be in one octave as another."""
    return int(low * (max(high + 1, low) / low) ** rng.random())


def _perhaps_shared(rng: np.random.Generator) -> int:
    return SHARED_PASSES if rng.random() < 0.6 else 0
