"""Each program in docs/algol.md does what is shown beneath it."""

import re
from pathlib import Path

import pytest

from kdf9.algol import compile_algol
from kdf9.errors import KDF9Error
from kdf9.machine import Machine

PAGE = (Path(__file__).parents[3] / "docs" / "algol.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?s)```algol\n(.*?)```\s+```text\n(.*?)```", PAGE)


def test_every_program_has_its_result():
    assert len(EXAMPLES) == PAGE.count("```algol") > 0


@pytest.mark.parametrize(("source", "shown"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_example(source, shown):
    try:
        machine = Machine(compile_algol(source, "example.a60"))
        machine.run()
        result = machine.text
    except KDF9Error as error:
        result = str(error)
    assert result.rstrip() == shown.rstrip()
