"""What is kept of a classification in order to classify new things: the description of each class.

A model holds no data and no labels. Its parameters are in the table's own units.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log, pi

import numpy as np

from snob_modern.result import Classification, Measure, Multinomial, Normal
from snob_modern.table import Attribute, Floats

_BLOCK_ROWS = 8192
_FAR = 1e100  # standard deviations; the square of any more might overflow


@dataclass(frozen=True, eq=False)
class Model:
    """T classes over D attributes."""

    attributes: tuple[Attribute, ...]
    sizes: tuple[int, ...]
    parameters: tuple[Floats, ...]
    """For each attribute, T rows: the mean and standard deviation, or each state's probability."""
    measure: Measure
    message_length: float
    missing: tuple[str, ...] = ()
    """The further words that meant missing in the table, and so will in new ones."""

    @classmethod
    def of(cls, result: Classification, missing: Sequence[str | float] = ()) -> "Model":
        def numbers(distribution: Normal | Multinomial) -> tuple[float, ...]:
            if isinstance(distribution, Normal):
                return distribution.mean, distribution.sd
            return distribution.probabilities

        by_attribute = zip(*(c.distributions for c in result.classes), strict=True)
        return cls(
            result.table.attributes,
            tuple(c.size for c in result.classes),
            tuple(np.array([numbers(one) for one in each]) for each in by_attribute),
            result.measure,
            result.message_length,
            tuple(map(str, missing)),
        )

    @property
    def abundances(self) -> Floats:
        """r[t]."""
        return np.array(self.sizes) / sum(self.sizes)

    def costs(self, values: Floats) -> Floats:
        """F[s, t] of (14) in the 1970 paper, as S x T. Missing values cost nothing."""
        costs = np.tile(-np.log(self.abundances), (len(values), 1))
        for start in range(0, len(values), _BLOCK_ROWS):
            rows = slice(start, start + _BLOCK_ROWS)
            for attribute, parameters, x in zip(
                self.attributes, self.parameters, values[rows].T, strict=True
            ):
                costs[rows] += _value_costs(attribute, parameters, x).T
        return costs


def _value_costs(attribute: Attribute, parameters: Floats, x: Floats) -> Floats:
    """The cost of each of some values in each class, as T x len(x)."""
    missing = np.isnan(x)
    if attribute.kind == "multistate":
        costs = -np.log(parameters)[:, np.where(missing, 0, x).astype(np.intp)]
    else:
        mean, sd = parameters[:, :1], parameters[:, 1:]
        with np.errstate(over="ignore"):
            z = np.clip((x - mean) / sd, -_FAR, _FAR)
        costs = z * z / 2 + (np.log(sd) - log(attribute.accuracy) + log(2 * pi) / 2)
    costs[:, missing] = 0
    return costs


def weigh_classes(costs: Floats) -> tuple[Floats, Floats]:
    """From F[s, t], the probability of each class, and each thing's nits under their mixture."""
    least = costs.min(axis=1, keepdims=True)
    weights = np.exp(least - costs)
    total = weights.sum(axis=1, keepdims=True)
    weights /= total
    return weights, (least - np.log(total))[:, 0]
