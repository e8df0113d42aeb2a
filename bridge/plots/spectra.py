"""Pictures in the complex plane."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

import dynamics

from ..results.synchrony import MasterStability
from ..results.verdicts import Verdict
from .canvas import axes, legend
from .charts.orbits import multipliers_chart
from .drawing import draw_chart
from .lettering import symbol
from .palette import CLUSTERS, GREY, INK, STABLE

_BETA, _LAMBDA = "\N{GREEK SMALL LETTER BETA}", "\N{GREEK SMALL LETTER LAMDA}"


def multipliers(source: "Verdict | dynamics.Orbit", *, ax: Axes | None = None) -> Axes:
    """Draw the Floquet multipliers on the unit circle. One beyond radius 2.5 is a triangle at that radius."""
    return draw_chart(multipliers_chart(source), ax)


def master_stability(result: MasterStability, *, sigma: float | None = None, ax: Axes | None = None) -> Axes:
    """Shade where the master stability function is negative: in the plane, or along one line of it.

    If the result is for a network, mark its eigenvalues times ``sigma``. By default that is the middle of the first
    interval in which synchrony is stable.
    """
    ax = axes(ax)
    in_plane = min(result.values.shape) > 1
    if in_plane:
        if result.values.min() < 0:
            ax.contourf(result.real, result.imag, result.values, [result.values.min(), 0], colors=[STABLE])
        if result.values.min() < 0 < result.values.max():
            ax.contour(result.real, result.imag, result.values, [0], colors=INK, linewidths=1)
        ax.set(xlim=result.real[[0, -1]], ylim=result.imag[[0, -1]], xlabel=f"Re {_BETA}", ylabel=f"Im {_BETA}")
    else:
        part, along = ("Re", result.real) if len(result.imag) == 1 else ("Im", result.imag)
        values = result.values.ravel()
        ax.fill_between(along, values, 0, where=(values < 0).tolist(), interpolate=True, color=STABLE)
        ax.axhline(0, color=GREY, lw=0.6)
        ax.plot(along, values, color=INK, marker="o" if len(values) == 1 else None)
        if result.errors is not None:
            margins = 2 * result.errors.ravel()
            ax.fill_between(along, values - margins, values + margins, color=GREY, lw=0, label="two standard errors")
        kind = "Floquet" if result.errors is None else "Lyapunov"
        ax.set(xlabel=f"{part} {_BETA}", ylabel=f"largest {kind} exponent")
    if sigma is None and result.sigma_intervals:
        sigma = float(np.mean(result.sigma_intervals[0]))
    if sigma is not None and result.eigenvalues is not None:
        points = sigma * result.eigenvalues
        name = f"{symbol('sigma')}{_LAMBDA} at\n{symbol('sigma')} = {sigma:.4g}"
        ax.plot(points.real, points.imag * in_plane, "o", color=CLUSTERS[5], ms=4, label=name, zorder=3)
    legend(ax, [Patch(color=STABLE, label="stable"), *ax.get_legend_handles_labels()[0]])
    return ax
