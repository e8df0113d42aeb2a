"""The sizes beyond which input is refused rather than left to exhaust the machine."""

from ..errors import InputError

MAX_NODES = 20_000_000  # 60 times the largest network in the benchmarks
MAX_ENTRIES = 100_000_000  # weights that a short description (a built-in name, graph6, a sheet) may unfold into
MAX_BYTES = 2**30  # of a file, after unpacking
MAX_RATIO = 200  # edge lists and XML pack by 3 to 30, and bombs by 1,000
RATIO_FREE_BYTES = 2**26  # below this any ratio is harmless, and a matrix of zeros does pack like a bomb
MAX_DEPTH = 100  # of nested XML elements or GML lists; drawing programs reach about 15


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
