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
    ends: tuple[str, str] | None = None
    rows: Rows | None = None
    entries: Entries = "auto"
    directed: bool = False
    simple: bool = False
    weight: str | None = None
    tolerance: float = WEIGHT_TOLERANCE
    layers: str | None = None
    keep: tuple[str, ...] | None = None
