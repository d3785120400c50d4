"""The kernel's cache is never stale, never trusted when damaged, and never essential."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kdf9.machine import native

PACKAGE = Path(native.__file__).parent


def test_every_source_of_the_kernel_changes_the_name(tmp_path):
    """The sources are found by asking Python what compiling the kernel imports."""
    script = (
        "import sys, kdf9.machine.kernel.loop\n"
        "for name, module in list(sys.modules.items()):\n"
        "    if name.startswith('kdf9.') and not hasattr(module, '__path__'):\n"
        "        print(module.__file__)"
    )
    found = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    sources = [Path(line) for line in found.stdout.decode().splitlines()]
    copy = shutil.copytree(PACKAGE, tmp_path / "machine", ignore=shutil.ignore_patterns("__pyc*"))
    names = {native.cache_name(copy, "one host"), native.cache_name(copy, "another")}
    sources = [source for source in sources if source.is_relative_to(PACKAGE)]
    for source in sources:
        (copy / source.relative_to(PACKAGE)).write_bytes(source.read_bytes() + b"\n")
        names.add(native.cache_name(copy, "one host"))
    assert len(names) == len(sources) + 2 > 10


def test_a_folder_that_cannot_be_written_is_passed_over(tmp_path):
    (tmp_path / "file").touch()
    folders = [tmp_path / "file" / "cache", tmp_path / "user"]
    native.write_cache(folders[:1], "kernel-1.o", b"code")
    assert native.read_cache(folders, "kernel-1.o") is None
    native.write_cache(folders, "kernel-1.o", b"code")
    assert native.read_cache(folders, "kernel-1.o") == b"code"


@pytest.mark.parametrize("length", [0, 20, 35])
def test_a_damaged_copy_is_ignored(tmp_path, length):
    native.write_cache([tmp_path], "kernel-1.o", b"some code")
    file = tmp_path / "kernel-1.o"
    file.write_bytes(file.read_bytes()[:length])
    assert native.read_cache([tmp_path], "kernel-1.o") is None


def test_old_copies_do_not_pile_up(tmp_path):
    for number in range(9):
        native.write_cache([tmp_path], f"kernel-{number}.o", b"code")
    assert len(list(tmp_path.iterdir())) == 4


def test_only_a_compilation_is_announced(tmp_path, monkeypatch):
    native.prepare()
    folders, read = native.cache_folders(), native.read_cache
    kept = []

    def read_and_keep(places, name):
        kept.append(read(folders, name))
        return read(places, name)

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(native, "read_cache", read_and_keep)
    monkeypatch.setattr(native, "_compile", lambda target: kept[0])
    notices = []
    native._load(notices.append)
    native._load(notices.append)
    assert len(notices) == 1
    assert "Compiling" in notices[0]


def test_a_warm_start_does_not_import_numba():
    native.prepare()
    script = (
        "import sys, kdf9.machine as m; m.Machine, m.prepare(); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
