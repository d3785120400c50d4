"""One line of search, round by round, and the story of it that a result tells."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from snob_modern.result import Iteration, Tactic, watched_things
from snob_modern.search.partition import Partition
from snob_modern.search.problem import Problem
from snob_modern.search.tactics import one_round
from snob_modern.table import Floats, Ints

SAMPLE_MOMENTS = 4
"""How many moments on samples the story keeps. Each costs a pass over the whole table."""


class Moment(NamedTuple):
    """The classes between two rounds, and the tactics that then changed them."""

    problem: Problem
    sums: Floats
    watched: Ints
    tactics: list[Tactic]


@dataclass
class Start:
    """A partition and its history."""

    partition: Partition
    check_in: Callable[[Partition], None]
    """Called before each trial. It may raise, to end the search."""
    history: list[Moment] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._note([])

    def _note(self, tactics: list[Tactic]) -> None:
        """Record the present classes, and the tactics that led to them."""
        if self.history:
            self.history[-1].tactics.extend(tactics)
        now = self.partition
        watched = now.labels[watched_things(len(now.problem))]
        self.history.append(Moment(now.problem, now.sums.copy(), watched, []))

    def round(self) -> float:
        """Try every tactic on every class, then reclassify. Returns the nits saved."""
        partition, applied = self.partition, []
        for trial in filter(None, one_round(partition)):
            self.check_in(partition)
            if tactic := partition.attempt(trial):
                applied.append(tactic)
        if (gain := partition.reclassify()) > 0:
            applied.append(Tactic("transfer", (), gain))
        if applied:
            self._note(applied)
        return sum(tactic.gain for tactic in applied)

    def improve(self, worthwhile: float, patience: int, budget: float) -> None:
        """Make rounds until `patience` in a row have each saved under `worthwhile` nits a thing.

        Where there are no true classes, small gains go on and on. So the bar rises as the work
        passes its `budget`, and a quarter of that spent in vain is as bad as lost patience.
        """
        partition, idle = self.partition, 0
        began = idle_since = partition.work
        while idle < patience and (idle < 2 or partition.work - idle_since < budget / 4):
            bar = (
                worthwhile * len(partition.problem) * (1 + ((partition.work - began) / budget) ** 2)
            )
            idle += 1
            if self.round() > bar:
                idle, idle_since = 0, partition.work

    def widen(self, problem: Problem) -> None:
        """Carry the classes over to a larger sample, or to the whole table."""
        self.partition = Partition(problem, self.partition.sums, self.partition.rng)
        self.partition.reclassify()
        self._note([])

    def finish(self) -> None:
        """Offer a transfer to every thing, doubtful or not."""
        partition, before = self.partition, self.partition.message_length
        partition.transfer(np.arange(len(partition.problem)))
        if (gain := before - partition.message_length) > 0:
            self._note([Tactic("transfer", (), gain)])

    def story(self) -> list[Iteration]:
        """The history, with every length and label that of the whole table.

        Of the rounds on samples only a few are told, by classifying the table as they would.
        """
        whole, watched = self.partition.problem, watched_things(len(self.partition.problem))
        sampled = [moment for moment in self.history if moment.problem is not whole]
        told = []
        for part in np.array_split(np.arange(len(sampled)), SAMPLE_MOMENTS):
            if len(part):
                then = Partition(whole, sampled[part[0]].sums, self.partition.rng)
                tactics = [tactic for k in part for tactic in sampled[k].tactics]
                told.append(Moment(whole, then.sums, then.labels[watched], tactics))
        return [
            Iteration(len(sums), whole.message_length(sums), tuple(tactics), labels=labels)
            for _, sums, labels, tactics in told + self.history[len(sampled) :]
        ]
