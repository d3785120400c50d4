"""One program, as different people would have typed and saved it."""

import re

import pytest

from kdf9.algol.scanner import data_after, scan
from kdf9.algol.source import Source
from tests.kdf9.algol.running import output

PROGRAM = """!begin !comment a test; !integer i; !real x; !Boolean b;
   x := 1.5~1 * 2 ^ 2; b := !not x <= 0 !and x >= 60 !or x != 60;
   !for i := 7 % 2 !step 1 !until 4 !do !if b !then outinteger(1, i) !else !goto out;
   out: outreal(1, x)
!end
"""
PUBLICATION = {
    "~": "₁₀",
    "*": "×",
    "^": "↑",
    "%": "÷",
    "<=": "≤",
    ">=": "≥",
    "!=": "≠",
    "!not": "¬",
    "!and": "∧",
    "!or": "∨",
}


def restrop(mark, text=PROGRAM):
    return re.sub("!([A-Za-z]+)", lambda word: mark(word[1]), text)


def published(text=PROGRAM):
    for typed, printed in PUBLICATION.items():
        text = text.replace(typed, printed)
    return text


def bold(word):
    return "".join(chr(0x1D41A + ord(letter) - ord("a")) for letter in word.lower())


SPELLINGS = {
    "bang": PROGRAM,
    "quotes": restrop(lambda word: f"'{word}'"),
    "capitals in quotes": restrop(lambda word: f"'{word.upper()}'").replace("GOTO", "GO TO"),
    "underlines": restrop(lambda word: "".join(f"_{letter}" for letter in word)),
    "Whetstone": "TITLE|\n" + restrop(lambda word: "".join(f"_{x}" for x in word)) + "|",
    "combining underlines": restrop(lambda word: "\u0332".join(word) + "\u0332", published()),
    "bold": restrop(bold, published()),
    "plain": restrop(str).replace("goto", "go to").replace("~", "e").replace("%", "div"),
    "plain capitals": restrop(str).upper().replace("^", "**").replace("!=", "<>"),
    "plain with initials": restrop(str.capitalize),
    "plain publication": restrop(str, published()),
    "C-like signs": restrop(str, PROGRAM.replace("!and", "&").replace("!or", "|")),
    "comment first": "comment before we begin;\n" + restrop(str) + ";",
    "stropped comment first": "'comment' we begin;\n" + restrop(lambda word: f"'{word}'"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spelling(name):
    assert output(SPELLINGS[name]) == "3 4 60"


@pytest.mark.parametrize("code", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encoding(code, line_end):
    text = PROGRAM.replace("*", "×").replace("~", "º").replace("\n", line_end)
    assert output(text.encode(code)) == "3 4 60"


@pytest.mark.parametrize(
    ("string", "printed"),
    [
        ('"A B\\nC"', "A B C"),
        ("“A B”", "A B"),
        ("‘A B’", "A B"),
        ("`A B'", "A B"),
        ("'A B'", "A B"),
        ("'('A B')'", "A B"),
        ("{A B$C}", "AB C"),
        ("_[A B*C_]", "AB C"),
        ('"END; BEGIN"', "END; BEGIN"),
    ],
)
def test_string(string, printed):
    assert output(f"begin outstring(1, {string}) end") == printed


def test_blanks_between_publication_quotes_do_not_count_in_a_kdf9_program():
    assert output("!begin write text(30, ‘A B␣C‘c’D’) !end") == "AB C D"


def test_plain_identifiers_may_resemble_words():
    source = """begin integer Step, do_it, ending, div, total count, library;
        Step := 6; do_it := 2; div := Step div do_it; ending := library := div;
        total count := ending; out integer(1, totalcount)
    end"""
    assert output(source) == "3"


def test_symbols_carry_their_positions():
    text = "!begin x 1 := 2 .5 !end"
    symbols = scan(Source(text, "test"))
    assert [(s.kind, s.text, text[s.position : s.end]) for s in symbols[1:4]] == [
        ("identifier", "x1", "x 1"),
        (":=", ":=", ":="),
        ("number", "2.5", "2 .5"),
    ]


def test_data_may_follow_the_program():
    assert data_after(Source("!begin !end\n|\n1; 2; |", "test")) == "\n1; 2; |"
    assert data_after(Source("!begin !end\n|\n", "test")) == ""


def test_strings_side_by_side_are_one():
    assert output('begin outstring(1, "one, "\n "two"); print(length("a" "bc")) end') == "one, two3"


def test_the_three_letter_relations():
    tests = ", ".join(f"1 '{word}' 2" for word in ("LSS", "LEQ", "EQL", "GEQ", "GTR", "NEQ"))
    assert output(f"'BEGIN' PRINT({tests}) 'END'") == "true true false false false true"


def test_underlining_may_run_on_under_a_blank():
    begin, end = ("".join(f"{c}\u0332" for c in word) for word in ("begin ", "end"))
    assert output(f"{begin}print(1) {end}") == "1"


def test_bracketed_bounds_are_not_a_parameter_delimiter():
    inner = "begin array a[(n + 1) div n:(n + 1)]; a[1] := 7; print(a[1]) end"
    assert output(f"begin integer n; n := 2; {inner} end") == "7"
