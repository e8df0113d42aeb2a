"""What `msf` returns."""

from dataclasses import KW_ONLY, dataclass

from dynamics import Node, Orbit
from dynamics.interface import Complexes, Coupling, Floats, Intervals


@dataclass(frozen=True, eq=False)
class MasterStability:
    """The master stability function of ``node``: ``values`` has a row for each ``imag``, a column for each ``real``.

    ``stable_intervals`` are where it is negative on the real axis, within the range of ``real``. For a network,
    synchrony is stable in the ``sigma_intervals``, which were sought within ``sigma_range``. ``eigenvalues`` are the
    transverse ones that this took: all of them, unless the network is large and undirected.

    ``orbit`` is the synchronous cycle or equilibrium. Where there is none the values are Lyapunov exponents, and then
    ``errors``, ``stable_interval_errors`` and ``sigma_interval_errors`` have the standard error of each number.
    """

    orbit: Orbit | None
    coupling: Coupling
    real: Floats
    imag: Floats
    values: Floats
    stable_intervals: Intervals
    sigma_intervals: Intervals | None = None
    sigma_range: tuple[float, float] | None = None
    eigenvalues: Complexes | None = None
    notes: tuple[str, ...] = ()
    _: KW_ONLY
    node: Node
    errors: Floats | None = None
    stable_interval_errors: Intervals | None = None
    sigma_interval_errors: Intervals | None = None

    def __repr__(self) -> str:
        name = "beta" if self.sigma_intervals is None else "sigma"
        intervals = self.stable_intervals if self.sigma_intervals is None else self.sigma_intervals
        stable = " or ".join(f"{low:.6g} < {name} < {high:.6g}" for low, high in intervals)
        return f"MasterStability({self.node.name}, stable for {stable or 'no ' + name})"
