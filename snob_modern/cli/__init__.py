"""The `snob` command: a module for each subcommand, over pieces that `algol-snob` shares.

A subcommand imports what it needs when it runs, so that `--help` is quick. Nothing slow is
imported before Ctrl-C has been provided for.
"""

from collections.abc import Sequence

from snob_modern.cli.interrupts import exit_after


def execute(args: Sequence[str] | None = None) -> int:
    """Run the command and give its exit status."""
    from snob_modern.cli.app import run_app
    from snob_modern.cli.commands import snob

    return run_app(snob, args)


def main() -> None:
    exit_after(execute)
