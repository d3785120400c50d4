"""What marks a class out from the rest of the population."""

from math import hypot, log, sqrt
from typing import NamedTuple

import numpy as np

from snob_modern.output.text import measured, shortened
from snob_modern.result import Classification, Multinomial, Normal
from snob_modern.table import Attribute

_FAINT = 0.05  # nits a thing


class Mark(NamedTuple):
    """An attribute on which a class differs."""

    attribute: Attribute
    strength: float
    """The nits that a member saves on this attribute, in its class's code and not a common one."""
    text: str


def marks(result: Classification, t: int) -> list[Mark]:
    """The marks of class t (from 0), the strongest first. A lone class has none."""
    found = []
    size = result.classes[t].size
    for attribute, own in zip(
        result.table.attributes, result.classes[t].distributions, strict=True
    ):
        if isinstance(own, Normal):
            if own.known and own.rest_known:
                found.append(Mark(attribute, _normal_saving(own) / size, _normal_text(own)))
        elif sum(own.counts) and sum(own.rest_counts):
            found.append(_state_mark(attribute, own, size))
    found.sort(key=lambda mark: -round(mark.strength, 9))
    return [mark for rank, mark in enumerate(found) if rank == 0 or mark.strength >= _FAINT]


def _normal_saving(own: Normal) -> float:
    """The Kullback-Leibler divergence from the pooled distribution, times the number known."""
    share = own.known / (own.known + own.rest_known)
    gap = own.mean - own.rest_mean
    pooled = hypot(
        sqrt(share) * own.sd, sqrt(1 - share) * own.rest_sd, sqrt(share * (1 - share)) * gap
    )
    ratio, shift = own.sd / pooled, (1 - share) * gap / pooled
    return own.known * ((ratio**2 + shift**2 - 1) / 2 - log(ratio))


def _normal_text(own: Normal) -> str:
    gap = own.mean - own.rest_mean
    if abs(gap) >= min(own.sd, own.rest_sd) / 2 or 2 / 3 < own.sd / own.rest_sd < 3 / 2:
        word = "higher" if gap > 0 else "lower"
    else:
        word = "wider" if own.sd > own.rest_sd else "tighter"
    spread = min(own.sd, own.rest_sd)
    mean, sd, rest_mean, rest_sd = (
        measured(x, spread) for x in (own.mean, own.sd, own.rest_mean, own.rest_sd)
    )
    return f"{word}: {mean} (sd {sd}), against {rest_mean} (sd {rest_sd})"


def _state_mark(attribute: Attribute, own: Multinomial, size: int) -> Mark:
    counts, rest = np.array(own.counts), np.array(own.rest_counts)
    shares, rest_shares = counts / counts.sum(), rest / rest.sum()
    pooled, present = (counts + rest) / (counts + rest).sum(), counts > 0
    saving = float(counts[present] @ np.log(shares[present] / pooled[present]))
    m = int(np.argmax(shares - rest_shares))
    text = f"{shortened(attribute.states[m])}: {shares[m]:.0%}, against {rest_shares[m]:.0%}"
    return Mark(attribute, saving / size, text)
