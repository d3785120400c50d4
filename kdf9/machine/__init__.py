"""The KDF9 processor and its Director.

The names below are imported when first used, so that the order table and the word conversions can
be had without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kdf9.machine.computer import Machine, Snapshot, Stop
    from kdf9.machine.native import prepare

__all__ = ["Machine", "Snapshot", "Stop", "prepare"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(f"{__name__}.{'native' if name == 'prepare' else 'computer'}"), name
    )
