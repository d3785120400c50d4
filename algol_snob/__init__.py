"""Snob in ALGOL 60, running on the emulated KDF9.

>>> import algol_snob
>>> result = algol_snob.run([[1.0], [1.1], [1.2], [9.0], [9.1], [9.2]] * 5, start=4)
>>> result.n_classes
2
>>> result.printer.split()[:3]
['SNOB', 'THINGS', '30']

The functions are imported when first used, since the emulator is slow to load.
"""

from typing import TYPE_CHECKING

from algol_snob.errors import AlgolSnobError
from kdf9.lazy import on_demand

if TYPE_CHECKING:
    from algol_snob.api import Result, run, score

__all__ = ["AlgolSnobError", "Result", "run", "score"]

if not TYPE_CHECKING:
    __getattr__ = on_demand(__name__, {"api": ("Result", "run", "score")})


def __dir__() -> list[str]:
    return list(__all__)
