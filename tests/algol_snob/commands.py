"""Run the `algol-snob` command in this process."""

import io
from contextlib import redirect_stderr, redirect_stdout

from algol_snob.cli import execute
from tests.snob_modern.commands import Outcome


def algol_snob(*args):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = execute([str(arg) for arg in args])
    return Outcome(status, out.getvalue(), err.getvalue())
