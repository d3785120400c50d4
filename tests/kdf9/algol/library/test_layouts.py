"""`format`, `write` and `output`.

kidsgrove_layouts.json holds what the Kidsgrove library printed under ee9 9.0p, for each layout
and each number read from its data tape.
"""

import json
import random
from pathlib import Path

import pytest

from kdf9.errors import Fault
from kdf9.machine.words import from_float, to_float

from .layouts import expected, random_layout
from .running import for_each, run

OUTPUT = "+d.ddddsddddsddds~#nd;c"


def writing(layouts):
    return "".join(f"write(30, format({{{layout}}}), x); newline(30, 1);" for layout in layouts)


def line(layout, x):
    text = expected(layout, x)
    return (f"\n {expected(OUTPUT, x)}" if text is None else text) + "\n"


def test_layouts_print_as_under_kidsgrove():
    recorded = json.loads(Path(__file__).with_name("kidsgrove_layouts.json").read_bytes())
    statements = "".join(
        f"!for i := 1 !step 1 !until {len(cases)} !do"
        f" !begin x := read(20); {writing([layout])} !end;"
        for layout, cases in recorded.items()
    )
    data = "".join(f"{number};" for cases in recorded.values() for number in cases)
    machine = run(f"!integer i; !real x; open(20); {statements}", data)
    assert machine.printer.splitlines() == [
        t for cases in recorded.values() for t in cases.values()
    ]


def test_generated_layouts_are_correctly_rounded():
    chance = random.Random(1)
    layouts = [random_layout(chance) for _ in range(40)]
    layouts += ["-.ddd", "-ndd.dd~+nd", "+.dddd~-nd", "-d.d00~#nd", "-ssndd.d", "n" + "0" * 23]
    xs = [0, 0.5, 2.5, -0.125, 0.375, 9.5, 99.5, 1250, 999999999999, 0.999999, 1e-30, -1e30]
    xs += [chance.uniform(-1, 1) * 10 ** chance.randint(-6, 8) for _ in range(60)]
    words = [from_float(x) for x in xs]
    machine, _ = for_each(writing(layouts), words)
    assert machine.printer == "".join(line(f, to_float(w)) for w in words for f in layouts)


def test_output_is_correctly_rounded_over_the_whole_range():
    chance = random.Random(2)
    words = [from_float(chance.uniform(0.5, 1) * 2.0**e) for e in range(-128, 128)]
    words += [from_float(2.0**e) for e in range(-129, 127)]
    words += [from_float(10.0**e * (1 + k * 2e-12)) for e in range(-38, 39) for k in (-1, 0, 1)]
    machine, _ = for_each("output(30, x)", words)
    assert machine.printer == "".join(expected(OUTPUT, to_float(word)) for word in words)


def test_counts_capitals_and_kept_formats():
    machine = run(
        """!integer a, b; a := format({12s-n3d.2d2c}); b := format({SSNDD;C});
        write(30, a, -3.14159); write(30, b, 7); write(30, a, 1000)"""
    )
    assert machine.printer == f"{-3.14:20}\n\n    7;\n{1000:20.2f}\n\n"


def test_a_number_that_does_not_fit_has_a_line_to_itself():
    machine = run("writetext(30, {A}); write(30, format({ndd}), 999.5); writetext(30, {B})")
    assert machine.printer == "A\n +9.9950 0000 000 º+ 2;\nB\n"


@pytest.mark.parametrize(
    "layout",
    ["", "sss", "-", "dd-", "d.d.d", "0d", "d0d", "ndx", "d" * 13, "d~nd", "d~+d", "dcd", "d{s}"],
)
def test_bad_layouts_are_refused(layout):
    with pytest.raises(Fault, match="bad layout"):
        run(f"write(30, format({{{layout}}}), 1)")


@pytest.mark.parametrize("number", [0, -1, 5, 10**9])
def test_write_needs_a_format(number):
    with pytest.raises(Fault, match="a layout made by format"):
        run(f"write(30, {number}, 1)")
