"""Snob in ALGOL 60, running on the emulated KDF9.

>>> import algol_snob
>>> result = algol_snob.run([[1.0], [1.1], [1.2], [9.0], [9.1], [9.2]] * 5, start_classes=4)
>>> result.n_classes
2
>>> result.printer.split()[:3]
['SNOB', 'THINGS', '30']

The functions are imported when first used, since the emulator is slow to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from algol_snob.errors import AlgolSnobError

if TYPE_CHECKING:
    from algol_snob.api import Result, run, score

__all__ = ["AlgolSnobError", "Result", "run", "score"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'algol_snob' has no attribute {name!r}")
        return getattr(import_module("algol_snob.api"), name)


def __dir__() -> list[str]:
    return list(__all__)
