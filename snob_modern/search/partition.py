"""A classification in the making, and the one way in which it changes: by a trial.

A trial sets some things free, sorts them into a few classes, and is kept only if the message is
then shorter. The measure is a sum over classes, so a trial looks at no other class or thing, and
trying something on every class costs little more than a few passes over the table.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from snob_modern.measure import class_lengths, dictionary_length, price_list, typrob
from snob_modern.result import Measure, Tactic
from snob_modern.rivals.as113.message import Ledger, make_ledger, message_criterion
from snob_modern.rivals.as113.phases import transfer_phase
from snob_modern.search.sorting import Choices, blank_choices, classify, settle
from snob_modern.sums import Block, Population, add_block, read_block, survey
from snob_modern.table import Floats, Ints, Table

HANDFUL = 1500
"""The most things that a trial sorts at once. A bigger trial is rehearsed on so many."""
TRANSFER_LIMIT = 20_000
"""Among more things than this, a transfer is all but a reclassification, which is quicker."""
FULL_PASSES = 6
"""The most passes over all its things that a big trial makes."""
OVERHEAD = 300_000
"""The work of setting up a trial, in the units of `Partition.work`."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The things to be classified, a whole table or a sample of one, and the measure."""

    values: Floats
    population: Population
    measure: Measure
    ledger: Ledger

    @classmethod
    def of(cls, table: Table, measure: Measure) -> "Problem":
        population = survey(table)
        ledger = make_ledger(population, min(table.n_things, TRANSFER_LIMIT))
        return cls(table.values, population, measure, ledger)

    def sample(self, rows: Ints) -> "Problem":
        population = self.population._replace(size=len(rows))
        return replace(self, values=self.values[rows], population=population)

    def __len__(self) -> int:
        return len(self.values)

    def read(self, rows: Ints) -> Block:
        return read_block(self.values, rows, self.population)

    def lengths(self, sums: Floats) -> Floats:
        return class_lengths(sums, self.population, self.measure)

    def prices(self, sums: Floats) -> Floats:
        return price_list(typrob(sums, self.population, self.measure), self.population)

    def add_up(self, block: Block, labels: Ints, n_classes: int) -> Floats:
        sums = np.zeros((n_classes, len(self.population.sums)))
        add_block(block, labels, sums)
        return sums

    def classify(self, rows: Ints, sums: Floats) -> tuple[Choices, Floats]:
        """One pass over any number of things, a block at a time: their classes, and their sums."""
        prices, choices, found = self.prices(sums), blank_choices(len(rows)), np.zeros_like(sums)
        for start in range(0, len(rows), HANDFUL):
            part = slice(start, start + HANDFUL)
            chosen = Choices(*(column[part] for column in choices))
            classify(self.read(rows[part]), prices, False, found, chosen)
        return choices, found


class Trial(NamedTuple):
    """A change that a tactic proposes."""

    name: str
    classes: Ints
    """The classes that may lose or gain members."""
    rows: Ints
    """The things set free, all from those classes."""
    start: Floats
    """Rough sums for each of those classes, zero to do without one, then for any new classes."""
    staying: Floats | None = None
    """For each of those classes, the sums of the things not set free, if there are any."""
    shared_passes: int = 0


class Outcome(NamedTuple):
    """Where a trial's things went, as rows of its sums."""

    labels: Ints
    sums: Floats


class Partition:
    """The class of each thing, and the sums, length and prices of each class.

    A class that is given up keeps its number, with no members, until the next `reclassify`.
    """

    def __init__(self, problem: Problem, sums: Floats, rng: np.random.Generator) -> None:
        """Put each thing in the cheapest of the classes that have the given sums."""
        self.problem, self.rng = problem, rng
        self.work = 0
        """The multiplications made so far, roughly: a clock that is the same on every machine."""
        self.tolerance = 1e-7 + 1e-12 * problem.values.size
        """A smaller gain, in nits, may be rounding."""
        choices, sums = problem.classify(np.arange(len(problem)), sums)
        self.misfits = _dearest(choices.costs)
        """The things that cost most at the last pass over them all, the dearest first."""
        self._adopt(choices.labels, sums)

    def _adopt(self, labels: Ints, sums: Floats) -> None:
        live = sums[:, 0] > 0
        self.labels: Ints = labels if live.all() else (np.cumsum(live) - 1)[labels]
        self.sums = sums[live]
        self.lengths, self.prices = self.problem.lengths(self.sums), self.problem.prices(self.sums)

    @property
    def live(self) -> Ints:
        """The classes that have members."""
        return np.flatnonzero(self.sums[:, 0])

    @property
    def message_length(self) -> float:
        return dictionary_length(len(self.live), len(self.problem)) + float(self.lengths.sum())

    def members(self, classes: Ints) -> Ints:
        wanted = np.zeros(len(self.sums), dtype=bool)
        wanted[classes] = True
        return np.flatnonzero(wanted[self.labels])

    def some(self, rows: Ints, most: int) -> Ints:
        """The given things, or if they are too many a sample of them."""
        return rows if len(rows) <= most else self.rng.choice(rows, most, replace=False)

    def gain(self, before: Floats, after: Floats) -> float:
        """The nits saved if classes with the sums `before` gave way to those `after`."""
        n, size = np.count_nonzero(self.sums[:, 0]), len(self.problem)
        n_after = n + np.count_nonzero(after[:, 0]) - np.count_nonzero(before[:, 0])
        lengths = self.problem.lengths(np.concatenate([before, after]))
        saved = lengths[: len(before)].sum() - lengths[len(before) :].sum()
        return float(saved) + dictionary_length(n, size) - dictionary_length(n_after, size)

    def attempt(self, trial: Trial) -> Tactic | None:
        """Carry out a trial, and keep the outcome if the message is shorter."""
        self.work += OVERHEAD
        staying = np.zeros_like(trial.start)
        if trial.staying is not None:
            staying[: len(trial.classes)] = trial.staying
        if len(trial.rows) <= max(HANDFUL, 100 * len(trial.start)):
            outcome = self._sort(self.problem.read(trial.rows), trial, staying)
        elif rehearsed := self._rehearse(trial, staying):
            outcome = rehearsed
        else:
            return None
        gain = self.gain(self.sums[trial.classes], outcome.sums)
        if gain <= self.tolerance:
            return None
        self._keep(trial, outcome)
        return Tactic(trial.name, tuple((trial.classes + 1).tolist()), gain)

    def _sort(self, block: Block, trial: Trial, staying: Floats) -> Outcome:
        """Classify and adjust the things of a block, then transfer them."""
        problem, choices = self.problem, blank_choices(len(block.moments))
        guarded = problem.measure == "guarded"
        sums, passes = settle(
            block, problem.population, guarded, staying, trial.start, trial.shared_passes, choices
        )
        self._charge(len(choices.labels) * passes, len(sums))
        if sums[:, 0].sum() <= TRANSFER_LIMIT:
            doubtful = self._doubtful(choices, sums)
            few = Block(block.moments[doubtful], block.states[doubtful])
            choices.labels[doubtful] = self._transfer(few, choices.labels[doubtful], sums)
        return Outcome(choices.labels, sums)

    def _rehearse(self, trial: Trial, staying: Floats) -> Outcome | None:
        """Try a big trial on a sample, which flatters it, and on all its things if that pays."""
        problem, rows = self.problem, self.some(trial.rows, max(HANDFUL, 100 * len(trial.start)))
        block, scale = problem.read(rows), len(trial.rows) / len(rows)
        guarded, choices = problem.measure == "guarded", blank_choices(len(rows))
        sums, passes = settle(
            block,
            problem.population,
            guarded,
            staying / scale,
            trial.start,
            trial.shared_passes,
            choices,
        )
        self._charge(len(rows) * passes, len(sums))
        before = problem.add_up(block, self.labels[rows], len(self.sums))[trial.classes]
        before = scale * before + staying[: len(before)]
        if self.gain(before, scale * sums) <= self.tolerance and before[:, 0].all():
            return None

        sums, gain = scale * sums, -np.inf
        for passes_left in reversed(range(FULL_PASSES)):
            choices, sums = problem.classify(trial.rows, sums)
            sums += staying
            self._charge(len(trial.rows), len(sums))
            former, gain = gain, self.gain(self.sums[trial.classes], sums)
            if gain > 0 or gain + passes_left * (gain - former) <= 0:
                break
        return Outcome(choices.labels, sums)

    def _keep(self, trial: Trial, outcome: Outcome) -> None:
        n_new = len(outcome.sums) - len(trial.classes)
        numbers = np.concatenate([trial.classes, len(self.sums) + np.arange(n_new)])
        self.labels[trial.rows] = numbers[outcome.labels]
        self.sums = np.pad(self.sums, ((0, n_new), (0, 0)))
        self.prices = np.pad(self.prices, ((0, n_new), (0, 0)))
        self.lengths = np.pad(self.lengths, (0, n_new))
        self.sums[numbers] = outcome.sums
        self.prices[numbers] = self.problem.prices(outcome.sums)
        self.lengths[numbers] = self.problem.lengths(outcome.sums)

    def reclassify(self) -> float:
        """Let every thing move to any class, and drop the empty classes. Returns the nits saved."""
        problem, before, everything = self.problem, self.message_length, np.arange(len(self.labels))
        self._adopt(self.labels, self.sums)
        for _ in range(FULL_PASSES):
            choices, sums = problem.classify(everything, self.sums)
            self._charge(len(problem), len(sums))
            gain = self.gain(self.sums, sums)
            if gain <= self.tolerance:
                choices.margins[choices.labels != self.labels] = 0
                break
            self._adopt(choices.labels, sums)
            if gain < 1e-4 * len(problem):
                break
        self.misfits = _dearest(choices.costs)
        if len(problem) <= TRANSFER_LIMIT:
            self.transfer(self._doubtful(choices._replace(labels=self.labels), self.sums))
        return before - self.message_length

    def transfer(self, rows: Ints) -> None:
        """Transfer the given things for as long as that shortens the message."""
        self.labels[rows] = self._transfer(self.problem.read(rows), self.labels[rows], self.sums)
        self._adopt(self.labels, self.sums)

    def _doubtful(self, choices: Choices, sums: Floats) -> Ints:
        """The things that a transfer might move.

        A class of n things, with p parameters, flatters each member by about p / n nits.
        """
        population = self.problem.population
        states = population.first_state[-1] - population.first_state[0]
        parameters = 2 * len(population.continuous) + states - len(population.multistate)
        return np.flatnonzero(choices.margins < 0.3 + 2 * parameters / sums[choices.labels, 0])

    def _transfer(self, block: Block, labels: Ints, sums: Floats) -> Ints:
        """The transfer phase of AS 113, among the classes that have members. Updates `sums`."""
        problem, live = self.problem, np.flatnonzero(sums[:, 0])
        if len(labels) == 0 or len(live) == 1:
            return labels
        labels, live_sums = np.searchsorted(live, labels), sums[live]
        criterion = message_criterion(
            block, live_sums, problem.population, problem.measure, problem.ledger
        )
        transfer_phase(criterion, labels, live_sums[:, 0].astype(np.int64), self.tolerance)
        self._charge(30 * len(labels), len(live))
        sums[live] = live_sums
        return live[labels]

    def _charge(self, n_things: int, n_classes: int) -> None:
        self.work += n_things * (n_classes + 2) * (self.problem.values.shape[1] + 10)


def _dearest(costs: Floats) -> Ints:
    n = min(len(costs), HANDFUL)
    rows = np.flatnonzero(costs >= np.partition(costs, -n)[-n])
    return rows[np.argsort(-costs[rows], kind="stable")[:n]]
