"""The steps around the compilers, which need none of their software."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kdf9 import InputError, Machine, assemble
from kdf9.algol.library.symbols import CODES, END_MESSAGE
from kdf9.algol.scanner import scan
from kdf9.algol.source import Source
from kdf9.historic import BannerFilter, find_software, post_tape, repairs, supervision, text


def spelt(program):
    source = Source(program, "test.a60")
    return {number: " ".join(line) for number, line in text.lines(source, scan(source))}


@pytest.mark.parametrize(
    "program",
    [
        "!begin !comment none;\n\nab := 1~2 * c !end",
        "TITLE|_b_e_g_i_n\n\na b := 1º2 × c _e_n_d|",
        "'BEGIN'\n\nAB := 1'10'2 * C 'END'",
        "begin\n\nab := 1e2 * c end",
    ],
)
def test_every_spelling_gives_the_same_symbols(program):
    assert spelt(program) == {1: "begin", 3: "a b := 1 ⏨ 2 × c end"}


def test_a_code_body_tells_a_new_word_from_a_product():
    body = spelt("!begin !KDF9 1/0/0/0; (a (b)); *1; {x}; *F; *; J1>=Z; !EXIT; !ALGOL !end")[1]
    assert "; ␣ 1 ; ‘ x ’ ; × F ; × ; J 1 ≥ Z ; EXIT ; ALGOL" in body


@given(st.lists(st.lists(st.sampled_from(["a", "begin", "9"]), min_size=1, max_size=400)))
def test_post_blocks_hold_every_symbol_in_whole_lines(lines):
    *blocks, _ = post_tape.paper_tape(lines).split("\n\n")
    found = []
    for block in blocks:
        symbols = int("".join(block.split()), 8).to_bytes(32 * 6)
        at = 0
        while symbols[at] < 0o300:
            line = symbols[at : at + 6 * symbols[at]]
            assert line[-1] == CODES["\n"]
            found += line[1:-1].rstrip(b"\xff")
            at += len(line)
        assert at // 6 + symbols[at] - 0o300 == 30
    assert found == [CODES[symbol] for line in [*lines, [END_MESSAGE]] for symbol in line]


@pytest.mark.parametrize(
    ("whetstone", "printed", "own"),
    [
        (False, "A\n\nB\nFINISHED ENDS 0\n", "A\n\nB\n"),
        (False, "FINISHED ENDS 0\nFINISHED ENDS 0\n", "FINISHED ENDS 0\n"),
        (True, "\n\nA\n\nRAN/EL/000M01S/000M03S\f", "\nA\n"),
        (True, "\nA\nRAN/EL/000M01S/000M03S\f", "A\n"),
    ],
)
def test_banners_are_dropped_however_the_text_arrives(whetstone, printed, own):
    for cut in range(len(printed)):
        banners = BannerFilter(whetstone)
        assert banners.feed(printed[:cut]) + banners.feed(printed[cut:]) + banners.close() == own


def test_a_compiler_that_loops_or_faults_is_reported(monkeypatch):
    monkeypatch.setattr(supervision, "MAX_ORDERS", 1000)
    assert "in a loop" in supervision.supervise(Machine(assemble("PROGRAM; 1; J1; FINISH;")))
    assert "underflow" in supervision.supervise(Machine(assemble("PROGRAM; +; FINISH;")))


def test_frames_are_given_their_own_store_and_room_for_every_cell():
    shape = (
        "V{};PROGRAM;\nP0;\n"
        "*2;\nSET0;V{};SET3;JSP216;=Y4M1;JP219;V{}=5;\n"
        "*3;\nSET0;V{};SET3;JSP216;V4;=Y11M1;JP219;V{}={};\n"
        "1;V4=B7;FINISH;"
    )
    assert repairs.mend_frames(shape.format(4, 3, 3, 4, 4, 6)) == shape.format(5, 3, 3, 5, 5, 9)


def test_a_folder_that_lacks_one_file(tmp_path):
    (tmp_path / "Testing" / "Binary").mkdir(parents=True)
    (tmp_path / "Testing" / "Binary" / "KMW0201--UPU").touch()
    with pytest.raises(InputError, match=r"lacks \S*KMW0301--UPU\.\n.*published"):
        find_software(tmp_path, "whetstone")
