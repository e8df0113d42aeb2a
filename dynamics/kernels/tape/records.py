"""What the tape's kernels read.

All work is done in one array, ``series``. Row k holds the Taylor coefficient of order k of every quantity. A register
is a range of its columns: one quantity, with a lane for each node or arc, padded to a multiple of `LANES`. The
registers that move with time come first: the state, and then any perturbations.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats, Indices

# An instruction is a row of (operation, the result's register, its number of lanes, and three operands a, b, c).
OPERATION, RESULT, COUNT, A, B, C = range(6)
# The sum of `coefficients[t]` times register `operands[t]` for t from a up to b, plus the constant `coefficients[b]`.
COMBINE = 0
# The same sum, taken as the derivative of a register that moves.
INTEGRATE = 1
# Register a times, or over, register b.
MULTIPLY = 2
DIVIDE = 3
# Function c of register a, whose derivative by a is register b. A power has its exponent in `coefficients[-1 - c]`.
FUNCTION = 4
# Register b where the flag in register a is set, and else register c.
SELECT = 5
# Lane i is column `columns[a + i]`. Under SPREAD, group i of `LANES` lanes is.
GATHER = 6
SPREAD = 7
# Lane i of register a, times `weights[b + i]`.
WEIGH = 8
# Lane i is the sum of `weights[e]` times column `columns[e]`, for e from `starts[a + i]` up to `starts[a + i + 1]`.
# Under SUM_GROUPS, group i is the like sum of the groups that begin at those columns.
SUM = 9
SUM_GROUPS = 10

FUNCTIONS = ("sqrt", "exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "logistic", "step", "floor")
SQRT, EXP, LOG, SIN, COS, TAN, ATAN, SINH, COSH, TANH, LOGISTIC, STEP, FLOOR = range(len(FUNCTIONS))

# A guard is a register whose change of sign is an event. Its row has its kind, its register and number of lanes, the
# register of its flag or -1, and where its lanes' clusters begin in `owners`. From DETAILS on, `operands` has the
# registers of the guard's normal, and for a threshold those of the reset's target and of its Jacobian by rows.
KIND, VALUE, LANE_COUNT, FLAG, OWNERS, DETAILS = range(6)
# An EDGE bounds the domain of a function, and ends the run.
KINK, SWITCH, THRESHOLD, EDGE = range(4)

# A watched register shortens the step. Its row begins like a guard's. A SURFACE is a guard that must be as accurate
# as the state. An EXPONENT may not change much, lest the step pass a feature that is too faint to show in the series.
SURFACE, EXPONENT = range(2)

# The columns of the event log. The node's state just before the event follows.
TIME, CLUSTER, FACE, STATE = range(4)

FINISHED, PAUSED, SLIDING, DIVERGED, ACCUMULATED, UNDEFINED, STALLED = range(7)


class Tape(NamedTuple):
    """The instructions, with the tables that they point into. Those from ``main_length`` on are run at events only."""

    code: Indices
    main_length: int
    operands: Indices
    coefficients: Floats
    starts: Indices
    columns: NDArray[np.uint32]
    weights: Floats


class Guards(NamedTuple):
    """The rows of the guards and of the watched registers, with the cluster of each lane of a guard, or -1."""

    rows: Indices
    owners: Indices
    watched: Indices


class Layout(NamedTuple):
    """Where the registers that move lie.

    ``state[i, a]`` is the column of cluster i's variable a, and the state ends at column ``state_end``. Row r of
    ``tangent`` has the columns of a perturbation of cluster ``clusters[r]``, which is rescaled with the others of
    ``groups[r]``. ``inverse_units`` has an entry for each column that moves, which is zero for padding.
    """

    state: Indices
    state_end: int
    tangent: Indices
    clusters: Indices
    groups: Indices
    inverse_units: Floats


class Limits(NamedTuple):
    """What a run may do.

    It stops at the time ``end``, and pauses after ``most_steps``. Each step has an error of at most ``tolerance``
    units, and is no shorter than ``shortest_step``. No variable passes ``largest`` units. One node's events do not
    keep coming within ``shortest_gap``.
    """

    end: float
    most_steps: int
    tolerance: float
    shortest_step: float
    largest: float
    shortest_gap: float


class Record(NamedTuple):
    """What a run writes down: its events, and at each of ``times`` the state and each group's logarithmic size."""

    times: Floats
    samples: Floats
    levels: Floats
    log: Floats


# The entries of a run's clock: the time, the unit of time of the series, and their order. TRAVEL adds up how far each
# step moves the state, in units. STEPS and EVENTS count those, and SAMPLED and LOGGED the rows of the record in use.
# LAST_CLUSTER is the one that had the last event.
NOW, UNIT, ORDER, TRAVEL, STEPS, EVENTS, SAMPLED, LOGGED, LAST_CLUSTER, CLOCK_LENGTH = range(10)


class Run(NamedTuple):
    """What the kernels change in place.

    ``spare`` is a row like those of ``series``, and ``seen`` another, with each guard's value when its flag was last
    set. Each group of perturbations has been divided by ``factors * exp(exponents)``. ``closest`` keeps the nearest
    approach to a tangency with each guard. For each cluster, ``last_event`` is the time of its last event, and
    ``rapid_events`` counts those in a row that came within the shortest gap. The rest is room to work in.
    """

    series: Floats
    clock: Floats
    spare: Floats
    seen: Floats
    factors: Floats
    exponents: Floats
    sizes: Floats
    closest: Floats
    last_event: Floats
    rapid_events: Floats
    exits: Floats
    polynomial: Floats
    matrices: Floats
