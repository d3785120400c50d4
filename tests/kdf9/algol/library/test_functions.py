"""The standard functions and the power operator.

The host's functions are the reference: their 53 bits are 14 more than a KDF9 real has.
`python -m tests.kdf9.algol.library.test_functions` prints the table of errors and times.
"""

import math
import random
import re
from fractions import Fraction
from importlib.resources import files

import pytest

from kdf9.errors import Fault
from kdf9.machine.words import from_float, to_float

from . import constants
from .running import for_each, run

REFERENCES = {
    "sqrt": math.sqrt,
    "ln": math.log,
    "exp": math.exp,
    "sin": math.sin,
    "cos": math.cos,
    "arctan": math.atan,
}
LARGEST, SMALLEST = 2.0**127 * (1 - 2.0**-39), 2.0**-129


def around(x, steps=2):
    unit = 2.0 ** (math.frexp(x)[1] - 39)
    return [x + k * unit for k in range(-steps, steps + 1)]


def nearest_to_right_angles():
    """For each exponent, the reals that continued fractions find closest to a multiple of π/2."""
    for exponent in range(1, 128):
        rest, before, last = Fraction(2) ** (exponent - 38) / constants.PI % 1, 0, 1
        while (following := int(1 / rest) * last + before) < 2**39:
            rest, before, last = 1 / rest % 1, last, following
        yield last * 2.0 ** (exponent - 39)


def arguments(name, count, seed=0):
    """Reals from the whole domain and from everyday use, and all the awkward ones."""
    draw = random.Random(seed).uniform
    xs = [2 ** draw(-129, 127) for _ in range(count)] + [draw(0, 4) for _ in range(count)]
    xs += [1 + draw(-1, 1) * 2 ** draw(-39, 0) for _ in range(count)]
    xs += [x for e in range(-128, 127) for x in around(2.0**e, 1)] + [LARGEST, SMALLEST]
    xs += [x for j in range(1, 129) for x in around(j / 64) + around(8 / j) + [j * j]]
    if name in ("sin", "cos"):
        xs += [x for k in range(1, 200) for x in around(k * math.pi / 2)]
        xs += nearest_to_right_angles()
    if name == "exp":
        xs = [x for x in xs if x < 88] + [draw(0, 88) for _ in range(count)]
        xs += [x for k in range(1, 127) for x in around(k * math.log(2))]
    if name not in ("sqrt", "ln"):
        xs += [-x for x in xs if x > SMALLEST]
    return [from_float(x) for x in xs]


def worst_error(name, words):
    """In units of the last place of the true value."""
    _, results = for_each(f"x := {name}(x)", words)
    errors = []
    for word, result in zip(words, results, strict=True):
        true = REFERENCES[name](to_float(word))
        unit = 2.0 ** (math.frexp(true)[1] - 39) if true else SMALLEST
        errors.append(abs(to_float(result) - true) / unit)
        assert result == from_float(to_float(result)), "not in standard form"
    return max(errors)


def microseconds(name, words):
    with_call, without = (for_each(s, words)[0].cpu_us for s in (f"x := {name}(x)", "x := x"))
    return (with_call - without) / len(words)


def value_of(expression):
    return to_float(for_each(f"x := {expression}", [0])[1][0])


@pytest.mark.parametrize("name", REFERENCES)
def test_error_is_about_one_unit_in_the_last_place(name):
    assert worst_error(name, arguments(name, 1500)) < 1.1


def test_the_constants_are_those_derived():
    library = files("kdf9.algol.library")
    text = "".join((library / f).read_text("utf-8") for f in ("functions.a60", "circular.a60"))
    for name, fractions in constants.derive().items():
        body = text.partition(f"!procedure {name}(")[2].partition("!ALGOL")[0]
        written = re.findall(r"V\d+ = B\d+;", body)
        assert written[: len(fractions)] == constants.declarations(fractions)


def test_roots_of_squares_are_exact():
    roots = [0, *range(1, 700_000, 997)]
    _, results = for_each("x := sqrt(x)", [from_float(r * r) for r in roots])
    assert [to_float(word) for word in results] == roots


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("ln(x + 1) + sin(x) + arctan(x)", 0),
        ("exp(x) + cos(x)", 2),
        ("exp(x - 90) + exp(x - 1~30)", 0),
        ("(x + 3) ^ 24", 3**24),
        ("(x - 2) ^ (-3)", -0.125),
        ("(x - 2) ^ (x + 41)", -(2**41)),
        ("(x + 49) ^ (x + 0.5)", 7),
        ("x ^ 2.5", 0),
    ],
)
def test_exact_values(expression, value):
    assert value_of(expression) == value


def test_integer_powers_use_the_whole_word():
    assert run("!integer i; i := 3; outinteger(1, i ^ 29)").punch == f"{3**29} \n"


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("sqrt(x - 2.5)", "sqrt of a negative number: -2.5"),
        ("ln(x)", "ln of zero"),
        ("ln(x - 1)", "ln of a negative number: -1"),
        ("exp(x + 88.03)", "exp overflows"),
        ("exp(x + 1~30)", "exp overflows"),
        ("x ^ i", "0 to a power of 0 or less"),
        ("x ^ (x - 0.5)", "0 to a power of 0 or less"),
        ("(x - 8) ^ (x + 0.5)", "negative number to a fractional power"),
        ("(x + 10) ^ 39", "overflow"),
    ],
)
def test_failures_are_in_plain_words(expression, message):
    with pytest.raises(Fault, match=message):
        run(f"!real x; !integer i; x := 0; i := 0; x := {expression}")


if __name__ == "__main__":
    everyday = [from_float(k / 100) for k in range(1, 1001)]
    for name in REFERENCES:
        batches = [arguments(name, 2000, seed) for seed in range(20)]
        error = max(worst_error(name, words) for words in batches)
        distinct = len(set().union(*batches))
        print(f"{name:7}{distinct:8} {error:5.2f} ulp {microseconds(name, everyday):5.0f} µs")
