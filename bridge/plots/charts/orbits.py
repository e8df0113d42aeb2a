"""The charts of an orbit: its course in time, and its multipliers."""

import numpy as np

import dynamics

from ...results.verdicts import Verdict
from ..lettering import symbol
from ..palette import CLUSTERS, PALE, STABLE
from ..tracks import MOST_LINES, Motion, position_of, tracks
from .marks import Band, Chart, Curve, Labelled, Mark, Points, UnitDisc

_FARTHEST = 2.5  # a larger multiplier is drawn at this radius, so that the unit circle stays readable


def series_chart(source: Motion, variable: str | None = None, periods: int = 2) -> Chart:
    """One variable of each cluster against time, or the mean and the range over the nodes if there are many."""
    found = tracks(source, periods)
    times = found.times
    position = 0 if variable is None else position_of(found.node, variable)
    values = found.states[:, :, position]
    marks: list[Labelled] = []
    if values.shape[1] > MOST_LINES:
        sizes = None if found.partition is None else found.partition.sizes
        marks.append(Band(times, values.min(axis=1), values.max(axis=1), PALE, "range"))
        marks.append(Curve(times, np.average(values, axis=1, weights=sizes), CLUSTERS[0], 1.2, "mean"))
    else:
        for cluster, colour in enumerate(found.colours()):
            if found.node.is_map:
                marks.append(Points(times, values[:, cluster], colour, ".", size=2, label=found.name(cluster)))
            else:
                marks.append(Curve(times, values[:, cluster], colour, 1.2, found.name(cluster)))
    return Chart(
        marks,
        (times[0], times[-1]),
        x_label="step" if found.node.is_map else "time",
        y_label=symbol(found.node.variables[position]),
        legend=marks if values.shape[1] > 1 else (),
    )


def multipliers_chart(source: "Verdict | dynamics.Orbit") -> Chart:
    """The Floquet multipliers on the unit circle. One that is far outside it is a triangle."""
    parallel = source.parallel if isinstance(source, Verdict) else source.multipliers
    blocks = [block.multipliers for block in source.transverse] if isinstance(source, Verdict) else []
    sets = ("parallel", parallel, CLUSTERS[5], "o"), ("transverse", np.concatenate([[], *blocks]), CLUSTERS[0], "x")
    near: list[Points] = []
    beyond: list[Points] = []
    reach = 1.0
    for name, values, colour, shape in sets:
        if len(values):
            far = np.abs(values) > _FARTHEST
            shown = np.minimum(np.abs(values), _FARTHEST) * np.exp(1j * np.angle(values))
            near.append(Points(shown[~far].real, shown[~far].imag, colour, shape, is_hollow=True, label=name))
            beyond.append(Points(shown[far].real, shown[far].imag, colour, "^"))
            reach = max(reach, np.abs(shown).max())
    limits = -1.1 * reach, 1.1 * reach
    real_axis = Curve(np.array(limits), np.zeros(2), PALE, 0.6)
    imaginary_axis = Curve(np.zeros(2), np.array(limits), PALE, 0.6)
    marks: list[Mark] = [UnitDisc(STABLE), real_axis, imaginary_axis, *near, *beyond]
    return Chart(marks, limits, limits, is_to_scale=True, x_label="Re", y_label="Im", legend=near)
