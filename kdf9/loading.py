"""Reads a program from a file, whichever of the three languages it is in."""

import os
import re
from collections.abc import Callable
from enum import Enum
from pathlib import PurePath

from kdf9 import files, usercode
from kdf9.errors import InputError
from kdf9.program import Program


class Language(Enum):
    ALGOL = "ALGOL"
    USERCODE = "Usercode"
    BINARY = "a paper-tape binary"


_SUFFIXES = {".a60": Language.ALGOL, ".k3": Language.USERCODE, ".bin": Language.BINARY}


def language_of(data: bytes, file: str) -> Language:
    """The suffix decides if it is one of ours, and otherwise the contents."""
    suffix = PurePath(file).suffix.lower()
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    if suffix == ".tap":
        raise InputError(f"{file} is a magnetic tape, not a program: mount it with --tape")
    if not files.is_text(data):
        return Language.BINARY
    text = files.decode(data, file).upper()
    is_usercode = "FINISH" in text and re.search(r"(^|;|\n)[ \t]*+PROG(RAM(ME)?)?\s*+;", text)
    return Language.USERCODE if is_usercode else Language.ALGOL


def load(
    path: str | os.PathLike[str],
    *,
    check_subscripts: bool = True,
    warn: Callable[[str], None] | None = None,
) -> Program:
    """The program in a file of ALGOL (.a60), Usercode (.k3) or paper tape.

    `warn` is called with the text of each warning. Raises InputError if the file is refused.
    """
    return translate(files.read_bytes(path), str(path), check_subscripts, warn)


def translate(
    data: bytes, file: str, check_subscripts: bool, warn: Callable[[str], None] | None
) -> Program:
    """The program in a file that has already been read."""
    if not data.strip():
        raise InputError(f"{file} is empty")
    language = language_of(data, file)
    if language is Language.ALGOL:
        from kdf9.algol import compile_algol

        return compile_algol(data, file, check_subscripts=check_subscripts, warn=warn)
    if language is Language.USERCODE:
        return usercode.assemble(data, file, warn=warn)
    return usercode.read_binary(data, file)
