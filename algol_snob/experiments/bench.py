"""What the experiments work with."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import median

from algol_snob.programs import samples_folder
from kdf9.program import Program
from snob_modern.reading import read_file
from snob_modern.table import Table

SAMPLES = {
    "penguins": "species",
    "iris": "group",
    "wine": "group",
    "votes": "group",
    "zoo": "group",
    "binary_200x80": "group",
}
"""The sample tables, each with its column of known groups."""


@dataclass(frozen=True)
class Bench:
    programs: Mapping[str, Program]
    """Snob, by the name of its compiler."""
    seeds: range


def sample(name: str) -> Table:
    return read_file(samples_folder() / f"{name}.csv", ignore=SAMPLES[name])


def spread(numbers: Iterable[float], form: str = "g") -> str:
    """The median, then the range."""
    ordered = sorted(numbers)
    return f"{median(ordered):{form}} ({ordered[0]:{form}} to {ordered[-1]:{form}})"
