"""The data of the replay, as assets/replay.js reads it.

A search renumbers its classes as it goes, so a class is followed by its members instead. Each is
given a *look* (see looks.py): the final classes have their own numbers, and a class that does not
last has a number above those. A frame lists only the things whose look has changed.
"""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np

from snob_modern.reading.groups import Groups
from snob_modern.report.looks import COLOURS, SHAPES
from snob_modern.report.projection import axes_of, clearest_pair
from snob_modern.report.story import UNPLACED, Story
from snob_modern.report.wording import abridged
from snob_modern.result import Classification, watched_things
from snob_modern.table import Ints


def steady_looks(steps: Sequence[Ints], final: Ints, n_classes: int) -> list[Ints]:
    """The look of each thing at each step, found by working back from the final classes."""
    looks = [final]
    for labels in reversed(steps):
        looks.append(_inherit(labels, looks[-1], final, n_classes))
    return looks[:0:-1]


def _inherit(labels: Ints, later: Ints, final: Ints, n_classes: int) -> Ints:
    """Each class takes the look of the later class, or else the final one, that it most overlaps.

    The greatest overlaps choose first, and no look is given twice.
    """
    given = {UNPLACED: UNPLACED}
    taken = {UNPLACED}
    for model in (later, final):
        pairs, overlaps = np.unique(np.stack([labels, model], axis=1), axis=0, return_counts=True)
        for label, look in pairs[np.argsort(-overlaps, kind="stable")].tolist():
            if label not in given and look not in taken:
                given[label] = look
                taken.add(look)
    taken.update(later.tolist())
    spare = (look for look in count(n_classes) if look not in taken)
    for label in np.unique(labels).tolist():
        if label not in given:
            given[label] = next(spare)
    return np.array([given[label] for label in labels.tolist()])


def replay_data(result: Classification, story: Story, known: Groups | None) -> dict[str, Any]:
    watched = watched_things(result.table.n_things)
    final = result.labels[watched]
    axes = axes_of(result, watched)
    looks = steady_looks([step.labels for step in story.steps], final, result.n_classes)
    frames, before = [], np.full(len(watched), UNPLACED)
    for step, now in zip(story.steps, looks, strict=True):
        moved = np.flatnonzero(now != before)
        words = {"title": step.title, "text": step.text, "point": step.point}
        frames.append(words | {"things": moved.tolist(), "looks": now[moved].tolist()})
        before = now
    return {
        "colours": COLOURS,
        "shapes": SHAPES,
        "classes": result.n_classes,
        "rows": (watched + 1).tolist(),
        "axes": [axis.record() for axis in axes],
        "pair": clearest_pair(axes, final),
        "frames": frames,
        "known": known and _known(known, watched, final, result.n_classes),
    }


def _known(known: Groups, watched: Ints, final: Ints, n_classes: int) -> dict[str, Any]:
    """The known groups, each in the look of the class that is most like it."""
    codes = known.codes[watched]
    looks = _inherit(codes, final, final, n_classes).tolist()
    pairs = zip(looks, codes, strict=True)
    names = {look: abridged(known.names[code], 30) for look, code in pairs if code >= 0}
    return {"looks": looks, "names": names}
