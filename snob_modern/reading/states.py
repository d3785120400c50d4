"""The states of a multistate attribute: one for each thing meant, however it is spelt."""

import re
from collections import defaultdict

from snob_modern.reading.cells import quantity, quoted
from snob_modern.reading.contents import Reader, Words
from snob_modern.reading.sheet import Column

_TRUTH = {"true", "false"}
_INITIALS = ({"y", "n"}, {"t", "f"}, {"m", "f"}, {"yes", "no"})


def spelling_key(name: str) -> str:
    """What is left of a state's name without its letter case or a closing full stop."""
    return name.casefold().removesuffix(".")


def tidy_states(reader: Reader, column: Column, words: Words, exact: bool = False) -> Words:
    """Unite the spellings of each state, and put the states in order.

    `Male` and `MALE` are one state, under the commoner spelling, but `AA`, `Aa` and `aa` are
    three. With `exact`, only the spellings of true and false are united.
    """
    words = words.renamed([n.lower() if n.lower() in _TRUTH else n for n in words.names])
    if not exact:
        words = _unite(reader, column, words)
    ordered = sorted(words.names, key=_natural_order)
    place = {name: m for m, name in enumerate(ordered)}
    return Words(ordered, words.lookup([place[name] for name in words.names], -1))


def _unite(reader: Reader, column: Column, words: Words) -> Words:
    spellings = defaultdict(list)
    for _, name in sorted(zip((-words.counts).tolist(), words.names, strict=True)):
        spellings[spelling_key(name)].append(name)
    alike = [names for names in spellings.values() if len(names) > 1]
    if not alike:
        return words
    example = " and ".join(map(quoted, alike[0][:2]))
    answers = any(set(spellings) <= pair for pair in _INITIALS)
    if not answers and any(_case_matters(names) for names in alike):
        reader.notice(column, f"{example} are spelt alike, and were kept as separate states")
        return words
    remedy = reader.sheet.remedy("multistate", column.name)
    reader.notice(column, f"{example} were read as one state; {remedy} keeps them apart")
    return words.renamed([spellings[spelling_key(name)][0] for name in words.names])


def _case_matters(names: list[str]) -> bool:
    """Short codes and genotypes use case to mean something; words do not."""
    key = spelling_key(names[0])
    short = len(key) < 3 and key not in {"no", "ok"}
    return short or any(re.search(r"[a-z][A-Z]", name) for name in names)


def _natural_order(name: str) -> tuple[float, list[str], str]:
    """Numbers by value, then words with `s2` before `s10`."""
    amount = quantity(name, ".")
    parts = [p.zfill(20) if p.isdigit() else p for p in re.split(r"(\d+)", name.casefold())]
    return amount.value if amount else float("inf"), parts, name
