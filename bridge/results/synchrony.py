"""What `msf` returns."""

from dataclasses import dataclass

from dynamics import Orbit
from dynamics.interface import Complexes, Coupling, Floats, Intervals


@dataclass(frozen=True, eq=False)
class MasterStability:
    """The master stability function of ``orbit``: ``values`` has a row for each ``imag``, a column for each ``real``.

    ``stable_intervals`` are where it is negative on the real axis, within the range of ``real``. For a network,
    synchrony is stable in the ``sigma_intervals``, which were sought within ``sigma_range``. ``eigenvalues`` are the
    transverse ones that this took: all of them, unless the network is large and undirected.
    """

    orbit: Orbit
    coupling: Coupling
    real: Floats
    imag: Floats
    values: Floats
    stable_intervals: Intervals
    sigma_intervals: Intervals | None = None
    sigma_range: tuple[float, float] | None = None
    eigenvalues: Complexes | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        name, intervals = (
            ("beta", self.stable_intervals) if self.sigma_intervals is None else ("sigma", self.sigma_intervals)
        )
        stable = " or ".join(f"{low:.6g} < {name} < {high:.6g}" for low, high in intervals)
        return f"MasterStability({self.orbit.system.node.name}, stable for {stable or 'no ' + name})"
