"""The sizes beyond which input is refused rather than left to exhaust the machine."""

from .errors import InputError

MAX_NODES = 20_000_000  # 60 times the largest network in the benchmarks
MAX_ENTRIES = 50_000_000  # weights that a built-in name may unfold into; building this many takes a few GB
MAX_LAYERS = 10_000  # the largest published multiplex networks have a few hundred
MAX_CELLS = 25_000_000  # of a worksheet, or of a table whose short rows are padded
MAX_BYTES = 2**30  # of a file, after unpacking
MAX_RATIO = 200  # edge lists and XML pack by 3 to 30, and bombs by 1,000
RATIO_FREE_BYTES = 2**26  # below this any ratio is harmless, and a matrix of zeros does pack like a bomb
MAX_DEPTH = 100  # of nested XML, GML, JSON, DOT or MATLAB cells; drawing programs reach about 15


def check_size(nodes: int, entries: int = 0) -> None:
    """Refuse a declared size before anything of that size is made."""
    if nodes > MAX_NODES:
        raise InputError(f"{nodes:,} nodes are more than the limit of {MAX_NODES:,}.")
    if entries > MAX_ENTRIES:
        raise InputError(f"{entries:,} weights are more than the limit of {MAX_ENTRIES:,}.")


def check_depth(depth: int) -> None:
    """Refuse nesting that no writer of networks produces."""
    if depth > MAX_DEPTH:
        raise InputError(f"The nesting is deeper than the limit of {MAX_DEPTH} levels.")


def check_bytes(size: int) -> None:
    """Refuse a file, or what it unpacks to, beyond the limit."""
    if size > MAX_BYTES:
        raise InputError(f"The data is larger than the limit of {MAX_BYTES >> 20:,} MiB.")


def check_packing(size: int, packed: int) -> None:
    """Refuse what unpacks out of all proportion."""
    check_bytes(size)
    if size > max(RATIO_FREE_BYTES, MAX_RATIO * packed):
        raise InputError(
            f"It unpacks to over {RATIO_FREE_BYTES >> 20} MiB and over {MAX_RATIO} times its size, which is the limit. "
            "If you trust the file, unpack it first."
        )


def check_cells(cells: int) -> None:
    """Refuse a table that is mostly padding and too large to hold."""
    if cells > MAX_CELLS:
        raise InputError(f"The table spans more than the limit of {MAX_CELLS:,} cells.")


def check_layers(layers: int, nodes: int) -> None:
    """Refuse so many layers that they cannot be kinds of edge. Each has a row for every node."""
    if layers > MAX_LAYERS or layers * nodes > MAX_ENTRIES:
        raise InputError(
            f"{layers:,} layers of {nodes:,} nodes are more than the limit of {MAX_LAYERS:,} layers, "
            f"with {MAX_ENTRIES:,} rows in all."
        )
