"""Snob, the minimum-message-length classifier of Wallace and Boulton, in NumPy and Numba.

>>> from snob_modern import Snob
>>> Snob().fit([[1.0], [1.1], [1.2], [9.0], [9.1], [9.2]] * 5).n_classes_
2

Each name is imported when it is first used, since scikit-learn and Numba are slow to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from snob_modern.errors import SnobError
    from snob_modern.estimator import Snob
    from snob_modern.length import message_length
    from snob_modern.rivals.api import compare, divinf, isodata, transfer

__all__ = ["Snob", "SnobError", "compare", "divinf", "isodata", "message_length", "transfer"]

_HOMES = {
    "Snob": "estimator",
    "SnobError": "errors",
    "message_length": "length",
    "compare": "rivals.api",
    "divinf": "rivals.api",
    "isodata": "rivals.api",
    "transfer": "rivals.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
