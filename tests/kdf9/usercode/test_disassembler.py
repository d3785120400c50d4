import pytest
from hypothesis import given
from hypothesis import strategies as st

from kdf9.machine.orders import Instruction, Order, decode
from kdf9.program import Program
from kdf9.usercode import assemble, disassemble, read_binary
from tests.kdf9.usercode.test_assembler import PROGRAMS

ENTRY = int.from_bytes(Instruction(Order.J, r=48).encode()) << 24


def round_trip(program):
    return assemble(disassemble(program)).words


@pytest.mark.parametrize("path", sorted(PROGRAMS.glob("*.bin")), ids=lambda path: path.stem)
def test_reference_binaries_round_trip(path):
    program = read_binary(path.read_bytes())
    assert round_trip(program) == program.words


def test_the_text_has_labels_and_constants():
    text = "V0; PROGRAM; V0=7; 1; V0; JSP1; J1; P1V0; V0=B17; =V0P0; V0M2Q; EXIT1; FINISH;"
    shown = " ".join(disassemble(assemble(text)).split())
    assert "V0 = B0000000000000007; 1; V0; JS2P1; J1;" in shown
    assert "P1V0; V0 = B0000000000000017; 2; =V0P0; V0M2Q; EXIT1;" in shown


def test_every_legal_order_of_one_or_two_syllables_round_trips_as_an_order():
    pairs = [bytes([first, second]) for first in range(128) for second in range(0, 256, 7)]
    orders = {order.encode() for order in map(decode, pairs) if order} - {b"\0"}
    code = b"".join(sorted(orders, reverse=True))
    code += bytes(-len(code) % 6)
    words = [int.from_bytes(code[at : at + 6]) for at in range(0, len(code), 6)]
    program = Program("ALL", (ENTRY, *[0] * 7, *[0x0F0F0F0F0F0F] * 2, *words))
    assert "V0" not in disassemble(program)
    assert round_trip(program) == program.words


WORDS = st.integers(0, (1 << 48) - 1)
ORDERS = st.binary(min_size=3, max_size=3).map(decode).filter(bool).map(Instruction.encode)
JUMPS = st.integers(0, 120).map(lambda r: Instruction(Order.JS, r=r).encode())


@given(
    st.lists(WORDS, min_size=8, max_size=8),
    st.booleans(),
    st.lists(ORDERS | JUMPS | st.binary(max_size=7) | st.just(bytes(5)), max_size=40),
    st.text(max_size=14),
)
def test_any_words_round_trip(b_block, enter, pieces, name):
    code = b"".join(pieces) + bytes(5)
    body = [int.from_bytes(code[at : at + 6]) for at in range(0, len(code) - 5, 6)]
    words = (ENTRY if enter else b_block[0], *b_block[1:], *body)
    assert round_trip(Program(name, words, title=name)) == words


@pytest.mark.parametrize("first", [0, ENTRY])
def test_a_full_store_round_trips(first):
    words = (first, *[0] * 7, *[0x222222222222] * 9000, *[0] * (32768 - 9009), 1)
    assert round_trip(Program("FULL", words)) == words
