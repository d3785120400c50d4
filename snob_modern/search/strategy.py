"""The strategy: several starts, on a sample if the things are many, and then the best continues.

Nothing here depends on the clock or on the number of workers. Each start has its own generator,
and effort is counted in arithmetic done, so a seed fixes the result.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import ceil, log
from threading import Event, Lock
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from snob_modern.errors import SnobError
from snob_modern.faithful.settings import MAX_SEED
from snob_modern.measure import dictionary_length
from snob_modern.result import Classification, Iteration, Measure, Tactic, watched_things
from snob_modern.scoring import score
from snob_modern.search.partition import TRANSFER_LIMIT, Partition, Problem
from snob_modern.search.tactics import SHARED_PASSES, TACTICS, seeds, shake
from snob_modern.table import Floats, Ints, Table

MAX_EFFORT = 1000
SAMPLE = 4000
"""How many things the starts explore, when a table has over twice as many."""
GROWTH = 30
"""The most by which one sample is larger than the last."""
WAVE = 4
"""How many starts are made side by side."""
BUDGET = 1.0e9
"""The work after which no further wave of starts is made: about a second."""
PATIENCE = 3
"""Rounds without a worthwhile gain that end a start."""
WORTHWHILE = 2e-4
"""The least gain of a round that counts, in nits a thing."""


class Moment(NamedTuple):
    """The classes of a start after a round, and the tactics of the next round."""

    n_things: int
    message_length: float
    sums: Floats
    watched: Ints
    tactics: list[Tactic]


@dataclass
class Start:
    """One line of search, and its history."""

    number: int
    partition: Partition
    history: list[Moment] = field(default_factory=list)

    def note(self) -> None:
        now = self.partition
        watched = now.labels[watched_things(len(now.problem))]
        moment = Moment(len(now.problem), now.message_length, now.sums.copy(), watched, [])
        self.history.append(moment)

    def round(self) -> float:
        """Try every tactic on every class, then reclassify. Returns the nits saved."""
        partition, before = self.partition, self.partition.message_length
        applied = []
        for tactic in TACTICS:
            for t in partition.rng.permutation(partition.live):
                if partition.sums[t, 0] and (trial := tactic(partition, t)):
                    applied.append(partition.attempt(trial))
        if len(partition.live) > 1:
            applied.append(partition.attempt(shake(partition)))
        if (gain := partition.reclassify()) > partition.tolerance:
            applied.append(Tactic("transfer", (), gain))
        if any(applied):
            self.history[-1].tactics.extend(filter(None, applied))
            self.note()
        return before - partition.message_length


def search(table, measure, *, seed=1, effort=1.0, n_jobs=None, progress=None):
    whole = Problem.of(table, measure)
    rng = np.random.default_rng(seed)
    n = len(whole)
    sizes = [n]
    if n > 2 * SAMPLE:
        steps = ceil(log(n / SAMPLE) / log(GROWTH))
        sizes = np.geomspace(SAMPLE, n, steps + 1).round().astype(int).tolist()
    problems = [whole.sample(np.sort(rng.choice(n, k, replace=False))) for k in sizes[:-1]] + [
        whole
    ]

    def improve(start, patience):
        idle = 0
        while idle < patience:
            gain = start.round()
            idle = 0 if gain > WORTHWHILE * len(start.partition.problem) else idle + 1
        if progress:
            progress(
                f"start {start.number}, {len(start.partition.live)} classes {start.partition.message_length:.1f} {len(start.history)} {start.partition.work / 1e9}"
            )
        return start

    def explore(number):
        problem = problems[0]
        partition = Partition(
            problem, whole.population.sums[None], np.random.default_rng([seed, number])
        )
        if number % 2 == 0 and len(problem) > 3:
            from snob_modern.search.partition import Trial

            k = int(len(problem) ** 0.5 * partition.rng.uniform(0.3, 1)) + 1
            rows = np.arange(len(problem))
            trial = Trial(
                "",
                np.array([0]),
                rows,
                seeds(partition, rows, partition.sums[0], k),
                None,
                SHARED_PASSES,
            )
            o = partition._sort(problem.read(rows), trial, np.zeros_like(trial.start))
            partition._adopt(*o)
        start = Start(number, partition)
        start.note()
        return improve(start, PATIENCE)

    starts = []
    with Parallel(n_jobs=n_jobs or -1, prefer="threads", require="sharedmem") as parallel:
        while True:
            starts += parallel(delayed(explore)(len(starts) + k + 1) for k in range(WAVE))
            lengths = np.array([s.partition.message_length for s in starts])
            if (
                sum(s.partition.work for s in starts) > BUDGET * effort
                or (lengths < lengths.min() + 1e-3).sum() >= 4 * effort
            ):
                break
    best = starts[lengths.argmin()]
    for problem in problems[1:]:
        best.partition = Partition(problem, best.partition.sums, best.partition.rng)
        best.note()
        improve(best, 2)
    return score(table, best.partition.labels, measure, (), whole.population)
