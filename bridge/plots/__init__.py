"""Matplotlib pictures of the results. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from .coordinates import blocks
from .diagrams import diagram, stability_map
from .holding import held_clusters, sweep
from .motion import phase_plane, raster, time_series
from .order import lattice
from .palette import state_colour
from .phases import patterns
from .products import parts
from .spectra import master_stability, multipliers
from .wiring import clusters

__all__ = [
    "blocks",
    "clusters",
    "diagram",
    "held_clusters",
    "lattice",
    "master_stability",
    "multipliers",
    "parts",
    "patterns",
    "phase_plane",
    "raster",
    "stability_map",
    "state_colour",
    "sweep",
    "time_series",
]
