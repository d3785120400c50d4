"""New things in the terms of an old table: the same attributes, the same numbering of states."""

from collections.abc import Sequence

import numpy as np

from snob_modern.errors import SnobError
from snob_modern.reading.cells import clean, is_missing_number, number_name, quantity
from snob_modern.reading.contents import Reader
from snob_modern.reading.options import Choices
from snob_modern.reading.sheet import Column, Sheet, listed
from snob_modern.reading.states import spelling_key
from snob_modern.table import Attribute, Floats


def match_values(sheet: Sheet, attributes: Sequence[Attribute], choices: Choices) -> Floats:
    """Find each attribute's column by name. Ignored columns and unseen states are missing."""
    reader = Reader(sheet, choices.missing)
    exact = {column.name: column for column in sheet.columns}
    ignored = {clean(str(key)) for key in choices.ignore}
    columns = [exact.get(a.name) or sheet.look_up(a.name) for a in attributes]
    wanted = {a.name: c for a, c in zip(attributes, columns, strict=True) if a.name not in ignored}
    if absent := [name for name, column in wanted.items() if column is None]:
        remedy = "add it, empty" if sheet.lines is None else sheet.remedy("ignore", absent[0])
        raise SnobError(
            f"{sheet.name} lacks {listed(absent)}, which the model uses; "
            f"to treat a column as missing throughout: {remedy}"
        )
    for key in ignored.difference(a.name for a in attributes):
        wanted.pop(sheet.find(key).name, None)
    values = np.full((sheet.n_rows, len(attributes)), np.nan)
    for d, attribute in enumerate(attributes):
        if column := wanted.get(attribute.name):
            continuous = attribute.kind == "continuous"
            values[:, d] = (
                reader.numbers(column) if continuous else _states(reader, column, attribute)
            )
    return values


def _states(reader: Reader, column: Column, attribute: Attribute) -> Floats:
    words = reader.words(column)
    found = match_states(words.names, attribute.states)
    pairs = zip(words.names, found, strict=True)
    if unseen := [name for name, m in pairs if m is None and not is_missing_number(name)]:
        reader.notice(column, f"the model has not seen {listed(unseen, 5)}; treated as missing")
    return words.lookup([np.nan if m is None else m for m in found], np.nan)


def match_states(names: Sequence[str], states: Sequence[str]) -> list[int | None]:
    """The index among `states` of each name, allowing another spelling if only one state fits."""
    exact = {state: m for m, state in enumerate(states)}
    loose: dict[str, int | None] = {}
    for state, m in exact.items():
        loose[_loosely(state)] = None if _loosely(state) in loose else m
    return [exact.get(name, loose.get(_loosely(name))) for name in names]


def _loosely(name: str) -> str:
    amount = quantity(name, ".")
    key = number_name(amount.value) if amount and not amount.unit else spelling_key(name)
    return {"true": "1", "false": "0"}.get(key, key)
