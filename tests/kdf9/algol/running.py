"""Compiling and running small programs."""

from pathlib import Path

import pytest

from kdf9.algol import compile_algol
from kdf9.errors import Fault, SourceError
from kdf9.machine import Machine

PROGRAMS = Path(__file__).parent / "programs"
PATIENCE = 20_000_000
"""Orders, after which a program is taken to be looping."""


def run(source, data="", **options):
    machine = Machine(compile_algol(source, "test.a60", **options), data=data)
    machine.run(PATIENCE)
    assert machine.finished
    assert not machine.nest
    assert not machine.jump_nest
    return machine


def output(source, **options):
    """What a program prints, with each run of blanks and new lines made one blank."""
    return " ".join(run(source, **options).text.split())


def failure(source, **options):
    """The text of the fault that stops a program."""
    with pytest.raises(Fault) as caught:
        run(source, **options)
    return str(caught.value)


def mistake(source):
    with pytest.raises(SourceError) as caught:
        compile_algol(source, "test.a60")
    return caught.value
