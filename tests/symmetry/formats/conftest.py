"""The fixtures that the tests of reading share."""

import pytest

import symmetry


@pytest.fixture
def write(tmp_path):
    """Save text or bytes in the test's folder, and return the path."""

    def save(content, name="network"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(write):
    """Load text or bytes as a file: `read("1 2\\n", "net.txt", simple=True)`."""
    return lambda content, name="network", **options: symmetry.load(write(content, name), **options)
