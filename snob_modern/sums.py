"""Additive statistics: all that the measure needs to know about a set of things.

The sums of a class are one row of numbers, and the sums of a union are the sum of the rows. With
C continuous attributes the row is laid out as

    n[t] | n[d, t] (C) | sum of z (C) | sum of z^2 (C) | n[m, d, t] for each multistate d in turn

where z = (x - mu[d, 0]) / sigma[d, 0]. The measure is unchanged by that shift and scale, and
the squares of z neither overflow nor cancel. Things are read straight from the table, one at a
time, as the original read them from tape, so the table is never copied.
"""

from typing import NamedTuple

import numpy as np

from snob_modern.jit import inline, kernel
from snob_modern.table import Floats, Ints, Table


class Population(NamedTuple):
    """The paper's "fixed information", set up once and available to all routines."""

    size: int
    """S."""
    continuous: Ints
    """The table's column for each continuous attribute."""
    centre: Floats
    """mu[d, 0]."""
    spread: Floats
    """sigma[d, 0], by (8) and at least epsilon[d]."""
    log_accuracy: Floats
    """ln(epsilon[d] / sigma[d, 0])."""
    multistate: Ints
    """The table's column for each multistate attribute."""
    first_state: Ints
    """Where each multistate attribute's counts start in a row; a last entry ends the row."""
    sums: Floats
    """The sums of the whole population."""


def survey(table: Table) -> Population:
    """Find the population's statistics."""
    attributes = table.attributes
    is_continuous = np.array([a.kind == "continuous" for a in attributes], dtype=bool)
    continuous, multistate = np.flatnonzero(is_continuous), np.flatnonzero(~is_continuous)
    accuracy = np.array([attributes[d].accuracy for d in continuous], dtype=np.float64)
    first_state = np.cumsum(
        [1 + 3 * len(continuous), *(len(attributes[d].states) for d in multistate)]
    )

    # Take the sums about the middle of each range, then move them to the mean.
    low, high = _ranges(table.values, continuous)
    middle, unit = low / 2 + high / 2, np.maximum(high / 2 - low / 2, accuracy)
    rough = Population(
        table.n_things, continuous, middle, unit, accuracy, multistate, first_state, np.empty(0)
    )
    sums = accumulate(table.values, rough, np.zeros(table.n_things, np.int64), 1)[0]
    known, total, squares = continuous_part(sums, rough)
    mean = total / np.maximum(known, 1)
    scatter = np.maximum(squares - total * mean, 0)
    spread = np.maximum(unit * np.sqrt(scatter / np.maximum(known - 1, 1)), accuracy)  # (8)
    centre = middle + unit * mean
    total[:] = known * (middle - centre + unit * mean) / spread  # what rounding the centre left
    squares[:] = scatter * (unit / spread) ** 2 + total**2 / np.maximum(known, 1)
    log_accuracy = np.log(accuracy) - np.log(spread)
    return rough._replace(centre=centre, spread=spread, log_accuracy=log_accuracy, sums=sums)


def continuous_part(row: Floats, population: Population) -> Floats:
    """The three runs of a row that belong to the continuous attributes, as a 3 x C view."""
    return row[1 : population.first_state[0]].reshape(3, -1)


@kernel
def _ranges(values: Floats, columns: Ints) -> tuple[Floats, Floats]:
    """The least and greatest known value of each column; zero where none is known."""
    low, high = np.full(len(columns), np.inf), np.full(len(columns), -np.inf)
    for s in range(len(values)):
        for d in range(len(columns)):
            x = values[s, columns[d]]
            low[d] = x if x < low[d] else low[d]
            high[d] = x if x > high[d] else high[d]
    for d in range(len(columns)):
        if low[d] > high[d]:
            low[d] = high[d] = 0.0
    return low, high


class Thing(NamedTuple):
    """One row of the table, in the form that sums and costs are made from."""

    z: Floats
    """The standardised continuous values, zero where missing."""
    known: Floats
    """One for each known continuous value, zero for a missing one."""
    states: Ints
    """For each multistate attribute, its state's place in a row of sums; zero if missing."""


@inline
def blank_thing(population: Population) -> Thing:
    n = len(population.continuous)
    return Thing(np.zeros(n), np.zeros(n), np.zeros(len(population.multistate), np.int64))


@inline
def read_thing(values: Floats, s: int, population: Population, thing: Thing) -> None:
    """Fill `thing` from row s."""
    for d in range(len(population.continuous)):
        x = values[s, population.continuous[d]]
        missing = np.isnan(x)
        thing.z[d] = 0.0 if missing else (x - population.centre[d]) / population.spread[d]
        thing.known[d] = 0.0 if missing else 1.0
    for d in range(len(population.multistate)):
        x = values[s, population.multistate[d]]
        thing.states[d] = 0 if np.isnan(x) else population.first_state[d] + int(x)


@inline
def add_thing(thing: Thing, sums: Floats, t: int, weight: float = 1.0) -> None:
    """Add a thing to row t of the sums, or with a weight of -1 take it out."""
    n = len(thing.z)
    sums[t, 0] += weight
    for d in range(n):
        sums[t, 1 + d] += weight * thing.known[d]
        sums[t, 1 + n + d] += weight * thing.z[d]
        sums[t, 1 + 2 * n + d] += weight * thing.z[d] * thing.z[d]
    for d in range(len(thing.states)):
        if thing.states[d]:
            sums[t, thing.states[d]] += weight


@kernel
def accumulate(values: Floats, population: Population, labels: Ints, n_classes: int) -> Floats:
    """The sums of each class, a row apiece, given labels from 0."""
    sums = np.zeros((n_classes, population.first_state[-1]))
    thing = blank_thing(population)
    for s in range(len(values)):
        read_thing(values, s, population, thing)
        add_thing(thing, sums, labels[s])
    return sums
