"""The tolerances and sizes that bound a transform."""

from ..base.errors import LimitError

# Couplings below this fraction of those between the same two clusters count as absent. It lies above the rounding of
# a large eigenproblem. The second value is tried if very many couplings just under the first add up to too much.
NEGLIGIBLE = (1e-11, 1e-13)

# A coupling weaker than one of these may be magnified rounding, so a block that hangs on it is tried without it.
SUSPECT = (1e-8, 1e-5)

# No transform is returned whose error, relative to the largest absolute row sum of the coupling matrix, is above this.
RESIDUAL_LIMIT = 1e-10

# Sums of the same weights, taken in different orders, agree to this fraction of the sum of their magnitudes.
SUMMATION_ERROR = 1e-13

# An entry below this fraction of its vector's length, or of its scale, is rounding, and is not stored.
ROUNDING = 1e-15

# The most coordinates to mix densely. At this size the eigenproblem takes minutes and several gigabytes.
DENSE_LIMIT = 10_000


def require_room(size: int, dense_limit: int) -> None:
    """Refuse to go on if the transform needs as many entries as a dense matrix with more than `dense_limit` rows."""
    if size > dense_limit:
        raise LimitError(
            f"This state has too little symmetry for a sparse transform: it needs a dense matrix of at least "
            f"{size:,} x {size:,} ({8e-9 * size**2:.2g} GB), and the limit is {dense_limit:,} rows. "
            "Choose a finer state, or raise dense_limit (--dense-limit). "
            "For global synchrony, the master stability function needs no transform."
        )
