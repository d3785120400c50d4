"""How the command speaks and ends. Results go to standard output, all else to standard error."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread

import typer

from kdf9.errors import Fault, KDF9Error

FAULT, REFUSED, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def use_utf_8() -> None:
    """Write the same bytes in every locale."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def harmless(text: str) -> str:
    """Text that quotes a file, with nothing in it that a terminal would take as a command."""
    return _CONTROL.sub("?", text)


def say(message: str) -> None:
    """A notice, in its right place among the results."""
    sys.stdout.flush()
    print(harmless(message), file=sys.stderr, flush=True)


@contextmanager
def reporting() -> Iterator[None]:
    """Turn whatever stops a command into a message and an exit status."""
    try:
        try:
            yield
            sys.stdout.flush()
        except KDF9Error as error:
            say(str(error))
            raise typer.Exit(FAULT if isinstance(error, Fault) else REFUSED) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        _abandon_output()
        raise typer.Exit(CLOSED_PIPE) from None
    except OSError as error:
        _abandon_output()
        say(f"{error.filename or 'cannot write the output'}: {error.strerror}")
        raise typer.Exit(REFUSED) from None


def _abandon_output() -> None:
    """Python would otherwise try again to write it at exit, and complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def prepare_machine() -> None:
    """Load the emulator's inner loop, compiling it on the first run.

    LLVM does not listen for Ctrl-C, so it works in a thread of its own that can be left behind.
    """
    from kdf9.machine import prepare

    worker = Thread(target=prepare, args=(say,), daemon=True)
    worker.start()
    try:
        while worker.is_alive():
            worker.join(0.05)
    except KeyboardInterrupt:
        os._exit(INTERRUPTED)
