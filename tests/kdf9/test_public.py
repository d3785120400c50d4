import doctest

import pytest

import kdf9
from kdf9.usercode import assembler


def test_the_public_names():
    names = """Fault InputError KDF9Error Machine Program SourceError Stop Tape assemble
        compile_algol disassemble load read_binary write_binary"""
    assert dir(kdf9) == names.split()
    assert all(getattr(kdf9, name).__doc__ for name in kdf9.__all__)
    assert not hasattr(kdf9, "nothing")


@pytest.mark.parametrize("module", [kdf9, assembler])
def test_the_examples_in_docstrings(module):
    results = doctest.testmod(module)
    assert results.attempted
    assert not results.failed
