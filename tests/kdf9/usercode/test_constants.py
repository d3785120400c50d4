from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kdf9.errors import SourceError
from kdf9.machine.words import to_double_float, to_float, to_signed
from kdf9.usercode import assemble


def constants(text):
    return assemble(f"V1; Y0=E640; PROGRAM; {text}; DUP; 1; FINISH;").words[8:10]


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        # The manual's own examples, from 5.3 to 5.6
        ("V0=49/6; V1=74.6", 49 << 41, 75),
        ("V0=74.6⏨1; V1=+7460º-1", 746, 746),
        ("V0=+7.46₁₀+2; V1=~3", 746, 1000),
        ("V0 = C END˽DATA", 0o4556440044416441, 0),
        ("V0=AY14; V1=AY14L", 654, 1309),
        ("V0=CA B; V1=Ca", 0o410042, 0o0641),
        ("V0=PA B; V1=P(=)[3D2C]", 0o41420000_00000000, 0o1211137777770202),
        ("V0/1=PABCDEFGH{S}_[EM_]", 0o4142434445464750, 0o0075 << 36),
        ("V0=-1/0; V1=.25/-1", 1 << 47, 1 << 46),
        ("V0=1024/57; V1=B5/2", 1, 5 << 45),
        ("V0D=5", 0, 5),
        ("V0D=-0.5/47", (1 << 48) - 1, 1 << 46),
        ("V0U=5; V0L=-2; V1L=0.5/0; V1U=B7/5", 0o00000005_77777776, 0o07000000_20000000),
        ("V0U=F1.5; V0L=F-1; V1U=F0; V1L=F0.99999999", 0o20160000_60000000, 0o20140000),
        ("V0=AR1; V1=Q-1/B17/AV1U", 8192 + 10, 0xFFFF_000F_0012),
        ("V0=F1~-50; V1=AZ1", 0, 32766),
    ],
)
def test_bits(text, first, second):
    assert constants(text) == (first, second)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("V0=1/0", "too large for 0 integral places"),
        ("V0U=8388608", "too large"),
        ("V0=F2~38", "too large"),
        ("V0=F1~1000", "power of ten"),
        ("V0=1/4001", "number of places"),
        ("V0=B7/1", "do not fit"),
        ("V0=B1/48", "do not fit"),
        ("V0=CNINE CHAR", "9 characters, and room for 8"),
        ("V0=C€", "no character '€'"),
        ("V0=P?", "printer has no character"),
        ("V0=P[3X]", "layout code"),
        ("V0U=Q1/2/3", "whole word"),
        ("V0D=B1", "only a number is double"),
        ("V0/1=5", "range"),
        ("V0=P[" + "999D" * 9 + "]", "at most 1000 words"),
        ("YV0=C", "only V stores"),
        ("V0=F", "no digits"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(SourceError, match=words):
        constants(text)


@given(st.integers(-(10**15), 10**15).filter(bool), st.integers(-20, 20))
def test_decimal_numbers_are_rounded_to_the_nearest(digits, power):
    exact = digits * Fraction(10) ** power
    single = Fraction(to_float(constants(f"V0=F{digits}~{power}")[0]))
    assert abs(single - exact) <= abs(exact) / 2**39
    double = to_double_float(*constants(f"V0D=F{digits}~{power}"))
    assert abs(double - exact) <= abs(exact) / 2**78
    places = abs(int(exact)).bit_length() + 1
    unit = Fraction(2) ** (places - 47)
    assert abs(to_signed(constants(f"V0={digits}~{power}/{places}")[0]) * unit - exact) <= unit / 2
