"""Run the `snob` command in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from snob_modern.cli import execute

TESTS = Path(__file__).parents[1]


def sample(name):
    """The path of one of the project's tables."""
    shipped = TESTS.parent / "tapes" / f"{name}.csv"
    return shipped if shipped.exists() else TESTS / "data" / f"{name}.csv"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def snob(*args):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = execute([str(arg) for arg in args])
    return Outcome(status, out.getvalue(), err.getvalue())
