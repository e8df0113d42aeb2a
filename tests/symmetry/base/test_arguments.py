"""Simple arguments and stored versions are checked where they come in."""

import numpy as np
import pytest

import symmetry
from symmetry.base.versions import check_version

CALLS = {
    "sample size": lambda states, value: states.sample(value),
    "sample seed": lambda states, value: states.sample(1, seed=value),
    "lattice limit": lambda states, value: list(states.to_networkx(limit=value)),
    "refinements limit": lambda states, value: list(states.refinements("sync", limit=value)),
    "transform seed": lambda states, value: symmetry.block_diagonalise(states["A2"], seed=value).transverse_sizes,
    "dense limit": lambda states, value: symmetry.block_diagonalise(states["A2"], dense_limit=value).transverse_sizes,
}


@pytest.fixture(scope="module")
def states():
    return symmetry.catalogue(symmetry.load("five-node"))


@pytest.mark.parametrize("call", CALLS)
def test_whole_numbers_of_any_kind_and_size_are_taken_and_nothing_else(call, states):
    assert CALLS[call](states, np.int32(3)) == CALLS[call](states, 3)
    assert CALLS[call](states, 10**30)
    for wrong in (-1, 1.5, "3", True, np.nan):
        with pytest.raises(symmetry.InputError, match="must be a whole number"):
            CALLS[call](states, wrong)


def test_a_sample_that_would_not_fit_in_memory_is_refused_at_once(cli):
    outcome = cli("catalogue", "star:1000", "--sample", 99999999999)
    assert outcome.status == 3 and "would not fit in memory" in outcome.err


@pytest.mark.parametrize("function", ["automorphisms", "catalogue", "block_diagonalise", "exact_transform"])
def test_an_object_of_the_wrong_class_is_named(function):
    with pytest.raises(symmetry.InputError, match="not a list"):
        getattr(symmetry, function)([[0, 1], [1, 0]])


def test_a_version_must_be_one_that_this_release_reads():
    assert check_version(np.int64(2), 2, "file") == 2
    with pytest.raises(LookupError, match=r"version 3.*up to 2\. Upgrade"):
        check_version(3, 2, "file", LookupError)
    for wrong in (0, "1", 1.0, None, True):
        with pytest.raises(symmetry.InputError, match="no release"):
            check_version(wrong, 2, "file")
