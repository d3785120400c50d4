"""The ALGOL sources, compiled by our compiler or by the surviving Kidsgrove one."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from kdf9.algol import compile_algol
from kdf9.program import Program


def source(name: str) -> str:
    """The text of `snob.a60` or `prepare.a60`."""
    return files("algol_snob").joinpath(name).read_text(encoding="utf-8")


@cache
def compiled(name: str, kidsgrove: Path | None = None) -> Program:
    """`kidsgrove` is the user's copy of the ee9 distribution, if that compiler is wanted."""
    if kidsgrove is None:
        return compile_algol(source(name), name)
    from kdf9.historic import compile_kidsgrove

    return compile_kidsgrove(source(name), name, kidsgrove)
