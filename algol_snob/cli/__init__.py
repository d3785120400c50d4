"""The `algol-snob` command. It takes the flags of `snob`, and adds those of the machine.

A subcommand imports what it needs when it runs, so that `--help` is quick.
"""

import sys
from collections.abc import Sequence

from algol_snob.cli import claims, classify, debugging, tapes
from algol_snob.errors import JobFailed, JobRefused
from kdf9.errors import Fault, KDF9Error
from snob_modern.cli.app import make_app, run_app

app = make_app(
    "algol-snob",
    "Run Snob, reconstructed in ALGOL 60, on an emulated English Electric KDF9.",
    [
        classify.run,
        classify.check,
        classify.score,
        debugging.debug,
        tapes.tape,
        tapes.samples,
        claims.experiments,
    ],
)


def execute(args: Sequence[str] | None = None) -> int:
    """Run the command and give its exit status."""
    return run_app(app, args, refused=(JobRefused, KDF9Error), failed=(JobFailed, Fault))


def main() -> None:
    sys.exit(execute())
