import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kdf9.devices.characters import to_frames, unpack
from kdf9.errors import InputError
from kdf9.machine.words import to_q
from kdf9.usercode import assemble, read_binary, write_binary
from tests.ee9 import needs_ee9, run_ee9
from tests.kdf9.usercode.test_assembler import PROGRAMS

PLAIN = (PROGRAMS / "subroutines.bin").read_bytes()
HEADED = (PROGRAMS / "subroutines.with_a_block.bin").read_bytes()


def punched(words):
    return to_frames(unpack(words))


def test_the_a_block_and_blank_tape_are_passed_over():
    words = read_binary(PLAIN).words
    assert read_binary(HEADED).words == words
    assert read_binary(bytes(50) + PLAIN[:64] + bytes(7) + PLAIN[64:] + bytes(9)).words == words


def test_what_we_write_is_what_kal3_wrote_behind_an_a_block():
    ours = write_binary(read_binary(PLAIN))
    assert ours.endswith(PLAIN)
    assert ours[:16] == PLAIN[16:32]


@needs_ee9
@pytest.mark.parametrize("sheet", ["", "P\nKE123456/123\n" + "TITLE " * 10 + "|"])
def test_ee9_loads_what_we_write(sheet):
    program = assemble(sheet + (PROGRAMS / "subroutines.k3").read_text(encoding="ascii"))
    expected = json.loads((PROGRAMS / "subroutines.json").read_text(encoding="ascii"))
    assert run_ee9(write_binary(program)).nest == [int(word, 8) for word in expected["nest"]]


def test_name_and_title_survive():
    program = assemble("P\nKE123456/123\nA long title " + "x" * 60 + "|PROGRAM; OUT; FINISH;")
    again = read_binary(write_binary(program))
    assert (again.name, again.words) == ("KE123456/123", program.words)
    assert again.title == "A LONG TITLE " + "X" * 33


def test_each_c_block_describes_the_next():
    tape = punched([0] * 7 + [to_q(1, 8, 10), 1, 2, to_q(1, 10, 11), 3, to_q(0, 13, 13), 4])
    assert read_binary(tape).words[8:] == (1, 2, 3, to_q(0, 13, 13), 0, 4)


@pytest.mark.parametrize("tape", [PLAIN, HEADED], ids=["plain", "headed"])
def test_every_cut_and_every_dropped_hole_is_refused_at_its_offset(tape):
    tape = bytes(3) + tape[:40] + bytes(2) + tape[40:]
    for offset in range(5, len(tape)):
        with pytest.raises(InputError, match=f"t.bin: .* offset {offset}: the tape ends"):
            read_binary(tape[:offset], "t.bin")
        with pytest.raises(InputError, match=f"offset {offset}: frame"):
            read_binary(tape[:offset] + bytes([tape[offset] ^ 4]) + tape[offset + 1 :])


@pytest.mark.parametrize(
    ("tape", "words"),
    [
        (bytes(100), "blank"),
        (punched([0] * 7 + [to_q(0, 9, 8)]), "offset 56: a C block cannot go in words 9 to 8"),
        (punched([0] * 7 + [to_q(0, 8, 32768)]), "offset 56"),
        (PLAIN + PLAIN, f"offset {len(PLAIN)}: the last C block has ended"),
        (HEADED[:16] + punched([0] * 9), "no End Message"),
    ],
)
def test_other_damage(tape, words):
    with pytest.raises(InputError, match=words):
        read_binary(tape)


@given(st.integers(0, len(HEADED)), st.integers(0, 9), st.binary(max_size=9))
def test_a_mangled_tape_is_loaded_or_refused(at, cut, codes):
    tape = HEADED[:at] + to_frames(codes) + HEADED[at + cut :]
    try:
        program = read_binary(tape)
    except InputError as error:
        assert int(re.search(r"offset (\d+)", str(error))[1]) <= len(tape)
    else:
        assert read_binary(write_binary(program)).words == program.words
