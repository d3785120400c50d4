"""The `snob` command: a module for each subcommand, over pieces that `algol-snob` shares.

A subcommand imports what it needs when it runs, so that `--help` is quick.
"""

import sys

from snob_modern.cli import compare, divinf, isodata, predict, run, score, transfer
from snob_modern.cli.app import make_app, run_app

snob = make_app(
    "snob",
    "Classify the rows of a table by minimum message length, as Wallace and Boulton did in 1968.",
    [
        run.run,
        score.score,
        predict.predict,
        divinf.divinf,
        transfer.transfer,
        isodata.isodata,
        compare.compare,
    ],
)


def main() -> None:
    sys.exit(run_app(snob))
