"""The parts of a step that treat all rows at once."""

import math

from ...base.arrays import Floats, Indices
from ..compiled import inner
from .alone import input_term
from .records import Coupling, Motion, Step


@inner
def add_received(coupling: Coupling, sent: Floats, received: Floats, factor: float) -> None:
    """Add a multiple of what each row receives from the others, when they have the values ``sent``."""
    for entry in range(len(coupling.gains)):
        received.flat[coupling.receivers[entry]] += factor * coupling.gains[entry] * sent.flat[coupling.senders[entry]]


@inner
def add_own(fields: Floats, values: Floats, result: Floats, factor: float) -> None:
    """Add a multiple of each row's matrix times its values."""
    m, count = values.shape
    for a in range(m):
        for b in range(m):
            for row in range(count):
                result[a, row] += factor * fields[a, b, row] * values[b, row]


@inner
def add(result: Floats, values: Floats, factor: float) -> None:
    for place in range(result.size):
        result.flat[place] += factor * values.flat[place]


@inner
def clear(result: Floats) -> None:
    for place in range(result.size):
        result.flat[place] = 0.0


@inner
def expand(coupling: Coupling, motion: Motion, step: Step) -> None:
    """Fill in the Taylor series of the step as if there were no event, and move every row to the end of its series.

    A hub's own series would not converge, so it is expected to keep its slope. ``spare`` gets a bound on how far each
    series bends from a straight line.
    """
    series = motion.series
    m, count = motion.values.shape
    for a in range(m):
        for row in range(count):
            series[0, a, row] = motion.values[a, row]
            motion.spare[a, row] = 0.0
    for k in range(1, step.terms):
        factor = step.length / k
        clear(series[k])
        if k == 1:
            for a in range(m):
                for row in range(count):
                    series[k, a, row] = factor * motion.constant * motion.fields[a, m, row]
        add_own(motion.fields, series[k - 1], series[k], factor)
        add_received(coupling, series[k - 1], series[k], factor)
        for a in range(m):
            for hub in coupling.hubs:
                motion.inputs[k - 1, a, hub] = input_term(motion, hub, a, k - 1, step, m)
                series[k, a, hub] = step.length * motion.slopes[a, hub] if k == 1 else 0.0
            for row in range(count):
                motion.values[a, row] += series[k, a, row]
                motion.spare[a, row] += (k > 1) * abs(series[k, a, row])


@inner
def inform_hubs(coupling: Coupling, motion: Motion) -> None:
    """Add to the hubs' inputs what they are owed, and the departures of the rows that have gone alone so far.

    A departure is taken to be the ``p s + q s^2`` that has the same two integrals over the step.
    """
    for a in range(len(motion.owed)):
        for hub in coupling.hubs:
            motion.inputs[0, a, hub] += motion.owed[a, hub]
            motion.owed[a, hub] = 0.0
    for entry in range(coupling.hub_entries):
        receiver = coupling.receivers[entry]
        once = coupling.gains[entry] * motion.moments[0].flat[coupling.senders[entry]]
        twice = coupling.gains[entry] * motion.moments[1].flat[coupling.senders[entry]]
        motion.inputs[1].flat[receiver] += 24 * twice - 6 * once
        motion.inputs[2].flat[receiver] += 12 * once - 36 * twice
        motion.owed.flat[receiver] -= once


@inner
def correct(coupling: Coupling, motion: Motion, step: Step) -> None:
    """Give each row what it missed through the departures of others from their series.

    With C the coupling between rows, J a row's own matrix, and I1 and I2 the departures integrated once and twice,
    that is ``C (I1 + C I2) + J C I2``. A hub would damp it within the step, so what `inform_hubs` has not given it
    already becomes input in the next.
    """
    once = motion.moments[0]
    twice = motion.moments[1]
    relayed = motion.spare
    clear(relayed)
    add_received(coupling, twice, relayed, step.length)
    for a in range(len(once)):
        for hub in coupling.hubs:
            relayed[a, hub] = 0.0
    add(once, relayed, 1.0)
    missed = twice
    clear(missed)
    add_received(coupling, once, missed, 1.0)
    add_own(motion.fields, relayed, missed, 1.0)
    for a in range(len(once)):
        for hub in coupling.hubs:
            motion.owed[a, hub] += missed[a, hub]
            missed[a, hub] = 0.0
    add(motion.values, missed, step.length)
    clear(once)
    clear(twice)


@inner
def norm(values: Floats, first: int, last: int) -> float:
    """The 1-norm of some rows."""
    total = 0.0
    for a in range(len(values)):
        for row in range(first, last):
            total += abs(values[a, row])
    return total


@inner
def rescale(motion: Motion, bounds: Indices, growths: Floats) -> None:
    """Divide each block of a perturbation by its 1-norm, and add the logarithm of that to its growth."""
    for block in range(len(growths)):
        size = max(norm(motion.values, bounds[block], bounds[block + 1]), 1e-300)
        growths[block] += math.log(size)
        for a in range(len(motion.values)):
            for row in range(bounds[block], bounds[block + 1]):
                motion.values[a, row] *= 1 / size
                motion.slopes[a, row] *= 1 / size
                motion.owed[a, row] *= 1 / size
