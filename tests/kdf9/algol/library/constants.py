"""Derives every constant of the standard functions. Run it to print them as Usercode.

A polynomial interpolates its function at the Chebyshev points of its interval, which is within a
small factor of the best possible. All is worked in rationals, from power series, and rounded at
the end to a KDF9 fraction of 47 bits.
"""

from fractions import Fraction
from itertools import count, islice
from math import cos, factorial, floor, isqrt, pi

UNIT = Fraction(1, 2**47)
HALF = Fraction(1, 2)


def series(coefficients, x, terms=60):
    return sum(c * x**k for k, c in enumerate(islice(coefficients, terms)))


def arctan_ratio(z, terms=60):
    """arctan(r)/r for z = r², or artanh(r)/r for z = -r²."""
    return series((Fraction(1, 2 * k + 1) for k in count()), -z, terms)


def ln(x):
    s = (x - 1) / (x + 1)
    return 2 * s * arctan_ratio(-s * s)


def exp(x):
    return series((Fraction(1, factorial(k)) for k in count()), x, 30)


def sqrt(x):
    return Fraction(isqrt(floor(x * 4**80)), 2**80)


def arctan(x):
    r = x / (1 + sqrt(1 + x * x))
    return 2 * r * arctan_ratio(r * r)


def shortened(x, bits=300):
    return Fraction(round(x * 2**bits), 2**bits)


PI = shortened(
    Fraction(16, 5) * arctan_ratio(Fraction(1, 5**2), 70)
    - Fraction(4, 239) * arctan_ratio(Fraction(1, 239**2))
)
LN2 = shortened(ln(Fraction(2)), 100)


def fit(function, low, high, terms):
    """The coefficients of the interpolating polynomial, highest power first."""
    angles = [pi * (k + 0.5) / terms for k in range(terms)]
    xs = [low + (high - low) * shortened(Fraction((1 + cos(a)) / 2), 20) for a in angles]
    differences = [shortened(function(x), 100) for x in xs]
    for order in range(1, terms):
        for k in reversed(range(order, terms)):
            differences[k] = (differences[k] - differences[k - 1]) / (xs[k] - xs[k - order])
    polynomial = []
    for x, difference in zip(reversed(xs), reversed(differences), strict=True):
        polynomial = [
            a - x * b for a, b in zip([*polynomial, difference], [0, *polynomial], strict=True)
        ]
    return polynomial


def half_sine_ratio(z):
    """sin(πu/2)/2u for z = u²."""
    terms = (Fraction(1, factorial(2 * k + 1)) for k in count())
    return PI / 4 * series(terms, -z * shortened(PI * PI / 4, 100), 20)


def turns(row, word):
    """The first, second or third 47 bits of the fraction of 2^(8 row - 39)/2π."""
    return floor(Fraction(2) ** (8 * row - 39 + 47 * word) / (2 * PI)) % 2**47 * UNIT


def derive():
    """The fractions in the V stores of each procedure, from V0."""
    near = Fraction(1, 127)
    powers = [exp(LN2 * j / 16) / 2 for j in range(16)]
    powers[-1] -= 2 * UNIT
    return {
        "sqrt": [*fit(lambda m: sqrt(m) / 2, HALF, 1, 3), sqrt(HALF)],
        "ln": [
            *fit(lambda z: arctan_ratio(-z / 64**2) / 32, 0, 1, 3),
            *fit(lambda d: ln(1 + d) / (2 * d) if d else HALF, -near, near, 5),
            LN2,
            *(ln(Fraction(j, 64)) for j in range(32, 64)),
        ],
        "exp": [
            *fit(lambda r: (exp(LN2 * r / 16) - 1) / r, 0, 1, 5),
            1 / (2 * LN2),
            *powers,
        ],
        "sine": [
            *fit(half_sine_ratio, 0, 1, 7),
            1 / (2 * PI),
            *(turns(row, word) for word in (1, 2, 3) for row in range(16)),
        ],
        "angle": [
            *fit(lambda z: arctan_ratio(z / 64) / 2, 0, 1, 5),
            PI / 4,
            *(arctan(Fraction(j, 8)) / 2 for j in range(9)),
        ],
    }


def declarations(fractions):
    return [f"V{v} = B{round(x / UNIT) % 2**48:016o};" for v, x in enumerate(fractions)]


if __name__ == "__main__":
    for name, fractions in derive().items():
        print(name, *declarations(fractions), sep="\n")
