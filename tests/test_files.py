import os

import pytest

from bbeda_core import BBEDAError
from bbeda_core.files import check_writable, safe_filename, write_atomically


def test_a_write_replaces_the_file_and_leaves_nothing_else(tmp_path):
    for data in (b"old", b"new"):
        write_atomically(tmp_path / "file", data)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"file": b"new"}


@pytest.mark.parametrize(
    ("fault", "seen_as"),
    [
        (OSError(28, "No space left on device"), BBEDAError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch, fault, seen_as):
    def fail(_):
        raise fault

    (tmp_path / "file").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen_as):
        write_atomically(tmp_path / "file", b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"file": b"old"}


@pytest.mark.parametrize(
    ("name", "cause"), [(".", "is a folder"), ("missing/file", "no folder"), ("a\0b", "null")]
)
def test_a_bad_path_is_refused_with_its_cause(tmp_path, name, cause):
    with pytest.raises(BBEDAError, match=cause):
        check_writable(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "stem"),
    [("../a b:c", "a-b-c"), ("--help", "help"), ("???", "instance"), ("Bäckerei", "Bäckerei")],
)
def test_a_name_becomes_a_harmless_stem(text, stem):
    assert safe_filename(text) == stem
