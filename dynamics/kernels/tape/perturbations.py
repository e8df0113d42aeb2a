"""Keeping each group of perturbations near a size of 1, and writing down its true size."""

import math

from ...base.arrays import Floats
from ..compiled import inner
from .records import NOW, SAMPLED, Layout, Record, Run

# A perturbation that vanishes is given this size, so that it has a logarithm.
TINY = 1e-300
# Factors are multiplied up, to save logarithms, until they are this far from 1.
LARGEST_FACTOR = 1e4


@inner
def measure(layout: Layout, row: Floats, sizes: Floats) -> None:
    """Store each group's 1-norm, in units."""
    for group in range(len(sizes)):
        sizes[group] = TINY
    for r in range(len(layout.groups)):
        total = 0.0
        for a in range(layout.tangent.shape[1]):
            column = layout.tangent[r, a]
            total += abs(row[column]) * layout.inverse_units[column]
        sizes[layout.groups[r]] += total


@inner
def rescale(layout: Layout, run: Run) -> None:
    """Give each group a 1-norm of 1."""
    row = run.series[0]
    measure(layout, row, run.sizes)
    for group in range(len(run.sizes)):
        run.factors[group] *= run.sizes[group]
        run.sizes[group] = 1 / run.sizes[group]
        if not 1 / LARGEST_FACTOR < run.factors[group] < LARGEST_FACTOR:
            run.exponents[group] += math.log(run.factors[group])
            run.factors[group] = 1.0
    for r in range(len(layout.groups)):
        factor = run.sizes[layout.groups[r]]
        for a in range(layout.tangent.shape[1]):
            row[layout.tangent[r, a]] *= factor


@inner
def take_sample(layout: Layout, run: Run, row: Floats, record: Record) -> None:
    """Write down the state and the perturbations' sizes that ``row`` holds, for the next of the record's times."""
    sampled = int(run.clock[SAMPLED])
    for cluster in range(layout.state.shape[0]):
        for a in range(layout.state.shape[1]):
            record.samples[sampled, cluster, a] = row[layout.state[cluster, a]]
    measure(layout, row, run.sizes)
    for group in range(len(run.sizes)):
        record.levels[sampled, group] = run.exponents[group] + math.log(run.factors[group] * run.sizes[group])
    run.clock[SAMPLED] += 1


@inner
def take_samples_due(layout: Layout, run: Run, record: Record) -> None:
    """Write down the present state for each of the record's times that has come."""
    while run.clock[SAMPLED] < len(record.times) and record.times[int(run.clock[SAMPLED])] <= run.clock[NOW]:
        take_sample(layout, run, run.series[0], record)
