"""Moving one row through a step on its own, under the input that the others were expected to give."""

from ...base.arrays import Floats
from ..compiled import inlined
from .records import RECIPROCALS, Alone, Coupling, Motion, Step


@inlined
def load_region(fields: Floats, coupling: Coupling, motion: Motion, row: int, region: int) -> None:
    """Give a row the field of a region."""
    m = fields.shape[1]
    motion.regions[row] = region
    for a in range(m):
        motion.fields[a, m, row] = fields[region, a, m]
        for b in range(m):
            motion.fields[a, b, row] = fields[region, a, b] + coupling.own[a, b, row]


@inlined
def input_term(motion: Motion, row: int, a: int, k: int, step: Step, m: int) -> float:
    """Term k of what a row receives in variable a, which is what its own field leaves unexplained in its series.

    Storing the input of every row would cost more, in traffic with memory, than finding it again for a few.
    """
    total = motion.series[k + 1, a, row] * (k + 1) * (1 / step.length)
    for b in range(m):
        total -= motion.fields[a, b, row] * motion.series[k, b, row]
    return float(total - (k == 0) * motion.constant * motion.fields[a, m, row])


@inlined
def take_out(coupling: Coupling, motion: Motion, row: int, step: Step, alone: Alone) -> None:
    """Take a row back to the start of the step, and count its series against its moments."""
    m = len(alone.point)
    is_hub = coupling.is_hub[row]
    for a in range(m):
        for k in range(step.terms - 1):
            alone.inputs[a, k] = motion.inputs[k, a, row] if is_hub else input_term(motion, row, a, k, step, m)
        once = 0.0
        twice = 0.0
        for k in range(step.terms):
            alone.series[a, k] = motion.series[k, a, row]
            once -= alone.series[a, k] * RECIPROCALS[k + 1]
            twice -= alone.series[a, k] * RECIPROCALS[k + 1] * RECIPROCALS[k + 2]
        alone.point[a] = alone.series[a, 0]
        motion.moments[0, a, row] = once
        motion.moments[1, a, row] = twice


@inlined
def expand_row(motion: Motion, row: int, step: Step, span: float, alone: Alone) -> None:
    """Fill in the row's series from its point, over a share ``span`` of the step."""
    m = len(alone.point)
    for a in range(m):
        alone.series[a, 0] = alone.point[a]
    power = 1.0
    constant = motion.constant
    for k in range(1, step.terms):
        factor = step.length * span * RECIPROCALS[k]
        for a in range(m):
            total = power * alone.inputs[a, k - 1] + constant * motion.fields[a, m, row]
            for b in range(m):
                total += motion.fields[a, b, row] * alone.series[b, k - 1]
            alone.series[a, k] = factor * total
        power *= span
        constant = 0.0


@inlined
def glide(motion: Motion, row: int, step: Step, at: float, span: float, share: float, alone: Alone) -> None:
    """Follow a ``share`` of the row's series, which begins at ``at`` and covers ``span`` of the step."""
    passed = share * span
    left = 1 - at - passed
    for a in range(len(alone.point)):
        value = 0.0
        once = 0.0
        twice = 0.0
        for k in range(step.terms - 1, -1, -1):
            integrated = alone.series[a, k] * RECIPROCALS[k + 1]
            value = value * share + alone.series[a, k]
            once = once * share + integrated
            twice = twice * share + integrated * RECIPROCALS[k + 2]
        alone.point[a] = value
        motion.moments[0, a, row] += passed * once
        motion.moments[1, a, row] += passed * (left * once + passed * twice)
        if left > 0 or share < 1:
            shift(alone.inputs, a, step.terms - 1, passed)


@inlined
def shift(polynomials: Floats, a: int, terms: int, origin: float) -> None:
    """Rewrite one polynomial about a later origin, by Horner's rule."""
    for low in range(terms - 1):
        carried = polynomials[a, terms - 1]
        for k in range(terms - 2, low - 1, -1):
            carried = carried * origin + polynomials[a, k]
            polynomials[a, k] = carried


@inlined
def put_back(motion: Motion, row: int, step: Step, alone: Alone) -> None:
    """Store where a row has got to at the end of the step."""
    for a in range(len(alone.point)):
        motion.values[a, row] = alone.point[a]
        motion.slopes[a, row] = (alone.point[a] - motion.series[0, a, row]) / step.length
