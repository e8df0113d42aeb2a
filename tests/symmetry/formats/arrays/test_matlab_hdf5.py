"""MATLAB 7.3 files."""

import h5py
import numpy as np
import pytest

from symmetry import InputError
from tests.symmetry.formats.network_files import arcs, matlab_hdf5


def add_cells(file, name, items):
    file.create_dataset(name, data=[[item.ref for item in items]], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = b"cell"


def add_text(file, text):
    codes = file.create_dataset(f"#refs#/{text}", data=np.frombuffer(text.encode("utf-16-le"), "<u2")[:, None])
    codes.attrs["MATLAB_class"] = b"char"
    return codes


def test_structs_and_cells_of_names(read):
    def fill(file):
        file["net/A"] = np.array([[0, 2, 0], [0, 0, 0], [0, 0, 0]]).T
        file["other"] = np.eye(2)
        add_cells(file, "names", [add_text(file, name) for name in ("Zoë", "Al", "Bo")])

    with pytest.raises(InputError, match=r"2 matrices: net.A, other"):
        read(matlab_hdf5(fill))
    assert arcs(read(matlab_hdf5(fill), variable="net")) == {("Al", "Zoë"): 2}


def endless_cell(file):
    cell = file.create_dataset("A", (1, 1), dtype=h5py.ref_dtype)
    cell[0, 0] = cell.ref


def vast_sparse(file):
    file.create_group("A").attrs["MATLAB_sparse"] = 10**9


@pytest.mark.parametrize(
    ("fill", "message"),
    [
        (endless_cell, "limit of 100 levels"),
        (vast_sparse, "limit of 20,000,000"),
        (lambda file: file.create_dataset("A", (10**6, 10**6), "f8"), "limit of 1,024 MiB"),
        (lambda file: file.update(A=h5py.ExternalLink("other.h5", "/A")), "not followed"),
        (lambda file: file.create_dataset("A", (2, 2), "f8", external=[("other", 0, 32)]), "not followed"),
    ],
)
def test_the_limits_hold(read, fill, message):
    with pytest.raises(InputError, match=message):
        read(matlab_hdf5(fill))
