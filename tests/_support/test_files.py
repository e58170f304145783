"""Output is written whole or not at all."""

import json
import os
import stat

import pytest

from qcompile import InputError
from qcompile._support.files import check_writable, decode_text, write_atomically


def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    check_writable(link)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)
    assert set(tmp_path.iterdir()) == {target, link}


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    file = tmp_path / "out"
    file.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(file, b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    check_writable(pipe)
    write_atomically(pipe, "circuit")
    assert os.read(reader, 100) == b"circuit"
    assert pipe.is_fifo()
    os.close(reader)


def test_standard_output_is_appended_to(capfd):
    os.write(1, b"before ")
    write_atomically("/dev/stdout", "after")
    assert capfd.readouterr().out == "before after"


@pytest.mark.parametrize(("path", "reason"), [("missing/out", "does not exist"), (".", "folder"), ("x" * 300, "long")])
def test_an_unwritable_path_is_reported_early(path, reason, tmp_path):
    with pytest.raises(InputError, match=reason):
        check_writable(tmp_path / path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ['{"edges": [[0, 1]]}', "[[0, 1]]", "H 0\nCX 0 1\n"])
def test_text_that_was_dumped_as_json_again_is_read_as_it_was(text):
    assert decode_text(json.dumps(text).encode(), "f") == text
    assert decode_text(json.dumps(json.dumps(text)).encode(), "f") == text


@pytest.mark.parametrize("text", ['"ZZI"', '"[1, 0]",4\n"[0, 1]",3', '"a\\b'])
def test_a_tables_quoted_cell_keeps_its_marks(text):
    assert decode_text(text.encode(), "f") == text
