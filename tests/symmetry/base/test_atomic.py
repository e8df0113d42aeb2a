"""Writing a file whole or not at all."""

import io
import os
import stat
import sys

import pytest

from symmetry.base.atomic import atomic_write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="links, modes and pipes differ on Windows")


def write(path, data=b"new"):
    with atomic_write(path) as file:
        file.write(data)


@pytest.mark.parametrize("exists", [True, False])
def test_a_symbolic_link_stays_and_its_target_is_written(exists, tmp_path):
    target = tmp_path / "elsewhere" / "real"
    if exists:
        write(target, b"old")
    (tmp_path / "link").symlink_to(target)
    write(tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and target.read_bytes() == b"new"
    assert list(target.parent.iterdir()) == [target]


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_the_mode_is_kept_from_the_first_byte(mode, tmp_path):
    path = tmp_path / "file"
    write(path, b"old")
    path.chmod(mode)
    with atomic_write(path) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == mode
    assert stat.S_IMODE(path.stat().st_mode) == mode


def test_the_data_is_synced_before_it_replaces_the_old(tmp_path, monkeypatch):
    path = tmp_path / "file"
    write(path, b"old")
    syncs = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: syncs.append((os.fstat(descriptor), path.read_bytes())))
    with atomic_write(path) as file, io.TextIOWrapper(file) as text:  # which closes the file
        text.write("newer")
    (data, before), (folder, after) = syncs
    assert (data.st_size, before, stat.S_ISDIR(folder.st_mode), after) == (5, b"old", True, b"newer")


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write(tmp_path / "pipe")
    assert os.read(reader, 10) == b"new" and (tmp_path / "pipe").is_fifo()
    os.close(reader)
