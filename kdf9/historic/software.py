"""Finds the compilers in the user's copy of the ee9 distribution. We ship none of it.

There are two layouts: Bill Findlay's own, whose files lie under Testing/, and that of the fork on
GitHub, under runtime/ and kalgol/. The folder that either makes on installation will do too.
"""

import os
from pathlib import Path

from kdf9 import files
from kdf9.errors import InputError
from kdf9.program import Program
from kdf9.usercode import read_binary

Folder = str | os.PathLike[str]

KIDSGROVE_CONTROL = "KAB00DH--USU"
TAPE_MAKER = "MKSYS2"
SYSTEM_TEXT = "systape_kalgol.txt"
WHETSTONE_TRANSLATOR = "KMW0201--UPU"
WHETSTONE_CONTROLLER = "KMW0301--UPU"

_NEEDS = {
    "kidsgrove": (KIDSGROVE_CONTROL, TAPE_MAKER, SYSTEM_TEXT),
    "whetstone": (WHETSTONE_TRANSLATOR, WHETSTONE_CONTROLLER),
}
_RUNTIMES = ("runtime", "Testing", ".")
_PUBLISHED = (
    "The compilers come with Bill Findlay's emulator ee9, which is published at"
    " http://www.findlayw.plus.com/KDF9/ and https://github.com/mariocki/KDF9.\n"
    "Download or clone it, and give its top folder as --software DIR. It need not be built."
)


def find_software(software: Folder | None, compiler: str) -> Path:
    """The folder, once it is known to hold all that "kidsgrove" or "whetstone" needs."""
    name = compiler.title()
    if not software:
        raise InputError(f"the {name} compiler is not part of this package.\n{_PUBLISHED}")
    folder = Path(software).expanduser()
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on an impossible name)
        raise InputError(f"there is no folder {software}.\n{_PUBLISHED}")
    places = (_places(folder, file) for file in _NEEDS[compiler])
    missing = [str(paths[0].relative_to(folder)) for paths in places if not _first(paths)]
    if missing:
        raise InputError(
            f"{software} does not hold the {name} compiler: it lacks {', '.join(missing)}.\n"
            + _PUBLISHED
        )
    return folder


def path_of(folder: Path, file: str) -> Path:
    """Where a file is, in a folder that `find_software` has passed."""
    places = _places(folder, file)
    return _first(places) or places[0]


def binary(folder: Path, file: str) -> Program:
    path = path_of(folder, file)
    return read_binary(files.read_bytes(path), str(path))


def _places(folder: Path, file: str) -> list[Path]:
    if file == SYSTEM_TEXT:
        installed = [folder / runtime / "Data" / file for runtime in _RUNTIMES]
        return [folder / "kalgol" / "systape.txt", *installed]
    return [folder / runtime / "Binary" / file for runtime in _RUNTIMES]


def _first(paths: list[Path]) -> Path | None:
    return next(filter(os.path.isfile, paths), None)
