"""What a layout should print, worked out in rationals, and layouts to try it with."""

import re
from fractions import Fraction
from math import floor

LAYOUT = re.compile(r"(s*)([-+#]?)([nd0.s]+)(?:~([-+#])nd)?([s;c]*)")


def nearest(x):
    return floor(x + Fraction(1, 2))


def signed(sign, negative, blanks, rest):
    """A field whose first `blanks` places are blank, marked `_` in `rest`."""
    mark = "-" if negative else {"": "", "-": " "}.get(sign, "+")
    if sign in ("", "#"):
        return mark + rest.replace("_", " ")
    return " " * blanks + mark + rest.replace("_", "")


def expected(layout, x):
    """The text, or None if `x` does not fit."""
    lead, sign, picture, exponent_sign, tail = LAYOUT.fullmatch(layout).groups()
    size = abs(Fraction(x))
    whole, _, fraction = picture.replace("s", "").partition(".")
    places, zeros = len(whole + fraction), picture.count("0")
    limit = 10 ** (places - zeros)

    def figures(unused, exponent=0):
        return nearest(size * Fraction(10) ** (len(fraction) - unused - exponent))

    exponent = 0
    if not size:
        unused = max(0, zeros - len(whole) + 1) if whole else 0
    elif exponent_sign:
        unused = zeros
        exponent = next(e for e in range(-70, 70) if figures(zeros, e) < limit)
    else:
        unused = next((u for u in range(zeros + 1) if figures(u) < limit), None)
    if unused is None or (x < 0 and not sign):
        return None

    digits = f"{figures(unused, exponent):0{places - unused}}".ljust(len(whole), "0").ljust(places)
    leading = len(digits) - len(digits.lstrip("0"))
    blanks = min(leading, len(whole) - 1) if whole.startswith("n") else 0
    shown = iter("_" * blanks + digits[blanks:])
    body = "".join(next(shown) if c in "nd0" else c for c in picture)
    text = lead + signed(sign, x < 0, blanks, body)
    if exponent_sign:
        field = f"{abs(exponent):_>2}"
        text += "º" + signed(exponent_sign, exponent < 0, field.count("_"), field) if x else "    "
    return (text + tail).replace("s", " ").replace("c", "\n")


def random_layout(random):
    floating = random.random() < 0.3
    units = 1 if floating else random.randint(1, 7)
    count = units + random.randint(floating, 12 - units if floating else 5)
    zeros = 0 if floating else random.choice([0, 0, random.randrange(count)])
    first = "d" if floating else random.choice("nnd")
    marks = [first, *"d" * (count - zeros - 1), *"0" * zeros]
    if count > 1 and random.random() < 0.3:
        marks[random.randrange(count - 1)] += "s"
    if count > units:
        marks.insert(units, ".")
    return "".join([
        "s" * random.randint(0, 2),
        random.choice(["-", "-", "+", "#", ""]),
        *marks,
        f"~{random.choice('+-#')}nd" if floating else random.choice(["", "s", "ss"]),
        random.choice(["", "", ";"]),
    ])  # fmt: skip
