"""`words.to_float` and `words.from_float` for whole arrays, with the same results."""

import numpy as np
from numpy.typing import ArrayLike

from kdf9.machine.words import MANTISSA_BITS

_ONE = 1 << MANTISSA_BITS


def to_floats(words: ArrayLike) -> np.ndarray:
    """The values of floating-point words."""
    bits = np.asarray(words, np.int64)
    mantissas = (bits & _ONE - 1) - (bits >> 47 << MANTISSA_BITS)
    exponents = (bits >> MANTISSA_BITS & 255) - 128 - MANTISSA_BITS
    return np.ldexp(mantissas.astype(np.float64), exponents.astype(np.int32))


def from_floats(numbers: ArrayLike) -> np.ndarray:
    """The nearest standard floats. Raises OverflowError if any is too large or not finite."""
    values = np.asarray(numbers, np.float64)
    if not np.isfinite(values).all():
        raise OverflowError("the KDF9 has no float for an infinity or a NaN")
    fractions, exponents = np.frexp(values)
    mantissas = np.floor(fractions * _ONE + 0.5).astype(np.int64)
    # Neither +1 nor -1/2 is a standard mantissa.
    up, down = mantissas == _ONE, mantissas == -_ONE // 2
    mantissas = np.where(up, _ONE // 2, np.where(down, -_ONE, mantissas))
    fields = exponents.astype(np.int64) + 128 + up - down
    if (fields > 255).any():
        raise OverflowError("a number is too large for a KDF9 float")
    words = (mantissas < 0).astype(np.int64) << 47 | fields << MANTISSA_BITS | mantissas & _ONE - 1
    return np.where((fields < 0) | (mantissas == 0), 0, words)
