"""The Lyapunov exponents of a state's transverse blocks, with the clusters that each belongs to."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from dynamics import Lyapunov
from symmetry.interface import clusters_text

from ..core.reduction import Clusters, Reduction

EXPONENT_HEADER = ("Clusters", "Block size", "Copies", "Lyapunov exponent", "Error", "Verdict")
# A table lists this many blocks, the least stable first.
LONGEST_TABLE = 12


@dataclass(frozen=True)
class BlockExponent(Lyapunov):
    """The largest Lyapunov exponent of a transverse block, with the ``clusters`` that it breaks, by node labels."""

    clusters: Clusters = field(kw_only=True)


def named_exponents(reduced: Reduction, exponents: Iterable[Lyapunov]) -> tuple[BlockExponent, ...]:
    """Give the exponent of each of a state's blocks its clusters."""
    return tuple(
        BlockExponent(**vars(exponent), clusters=reduced.clusters_of(block))
        for block, exponent in zip(reduced.blocks, exponents, strict=True)
    )


def exponent_rows(blocks: Sequence[BlockExponent], most: int = LONGEST_TABLE) -> Iterator[tuple[object, ...]]:
    """The lines under `EXPONENT_HEADER`, the least stable first."""
    for block in sorted(blocks, key=lambda block: -block.exponent)[:most]:
        numbers = f"{block.exponent:.4g}", f"{block.error:.2g}"
        yield clusters_text(block.clusters), block.size, block.copies, *numbers, block.verdict
    if len(blocks) > most:
        yield f"{len(blocks) - most:,} more blocks", "", "", "", "", ""
