"""What the package ships: the ALGOL sources, for either compiler, and the sample tables."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from algol_snob.storage import FULL_CORE
from kdf9.algol import compile_algol
from kdf9.program import Program


def samples_folder() -> Path:
    """The sample tables: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).parent
    return package / "tapes" if (package / "tapes").is_dir() else package.parent / "tapes"


def source(name: str) -> str:
    """The text of `snob.a60` or `prepare.a60`."""
    return files("algol_snob").joinpath(name).read_text(encoding="utf-8")


@cache
def compiled(name: str, kidsgrove: Path | None = None, core_words: int = FULL_CORE) -> Program:
    """`kidsgrove` is the user's copy of the ee9 distribution, if that compiler is wanted."""
    if kidsgrove is None:
        return compile_algol(source(name), name)
    from kdf9.historic import compile_kidsgrove

    return compile_kidsgrove(source(name), name, kidsgrove, core_words=core_words)
