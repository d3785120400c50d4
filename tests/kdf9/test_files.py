import os

import pytest

from kdf9 import files
from kdf9.errors import InputError

TEXT = "V0=F1º3; ×F;\n÷F;\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "code", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_text_as_editors_save_it(code, line_end):
    data = TEXT.replace("\n", line_end).encode(code)
    assert files.is_text(data)
    assert files.decode(data) == TEXT


def test_windows_quotes_and_end_of_file_mark():
    assert files.decode(b"\x91a\x92\x1a") == "‘a’"


@pytest.mark.parametrize(
    ("data", "words"), [(b"one\ntwo\0three", "f:2: .* zero byte"), (b"\xff\xfea\0b", "offset 4")]
)
def test_what_is_not_text_is_refused(data, words):
    assert not files.is_text(data)
    with pytest.raises(InputError, match=words):
        files.decode(data, "f")


def test_a_file_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 3)
    (tmp_path / "big").write_bytes(b"1234")
    with pytest.raises(InputError, match="larger than"):
        files.read_bytes(tmp_path / "big")


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    path = tmp_path / "reel.tap"
    files.write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        files.write_atomically(path, b"new")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("reel.tap", b"old")]


@pytest.mark.parametrize(("name", "words"), [("", "is a folder"), ("no/file", "no folder")])
def test_an_impossible_output_is_refused(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        files.write_atomically(tmp_path / name, b"")
