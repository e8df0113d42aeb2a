"""What every reader is asked."""

from dataclasses import dataclass

from ...network.content import Entries, Rows
from ...network.weights import WEIGHT_TOLERANCE


@dataclass(frozen=True, kw_only=True)
class Request:
    """The user's choices that bear on how one source is read. `symmetry.load` describes them."""

    format: str | None = None
    variable: str | None = None
    encoding: str | None = None
    header: bool | None = None
    ends: tuple[str, ...] | None = None  # two of them
    rows: Rows | None = None
    entries: Entries = "auto"
    directed: bool = False
    simple: bool = False
    weight: str | None = None
    tolerance: float = WEIGHT_TOLERANCE
    layers: str | None = None
    keep: tuple[str, ...] | None = None

    @property
    def wants_list(self) -> bool:
        """Whether a table is to be read as a list of edges, whatever it looks like."""
        return self.format in ("edgelist", "multiplex") or self.ends is not None

    @property
    def unweighted(self) -> bool:
        """Whether the weights of a list of edges are to be ignored."""
        return self.weight is not None and self.weight.lower() == "none"
