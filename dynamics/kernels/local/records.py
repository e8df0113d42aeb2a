"""What the local kernels read and change. The last axis of an array runs over the rows, so that loops vectorise."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Flags, Floats, Indices

FINISHED, PAUSED, SLIDING, DIVERGED, ACCUMULATED, CROWDED = range(6)
# The most terms of a series, with a table of reciprocals that spares the divisions.
MOST_TERMS = 20
RECIPROCALS = 1 / np.maximum(np.arange(MOST_TERMS + 2.0), 1)


class Coupling(NamedTuple):
    """The coupling of the rows of a quotient, or of a bundle of blocks, in which row i follows ``clusters[i]``.

    Between different rows, entry e adds ``gains[e]`` times the number at ``senders[e]`` to that at ``receivers[e]``,
    as places in a flattened (m, rows) array. ``own`` has shape (m, m, rows), and is what a row receives from itself.

    A hub is a row for which that is too stiff for one step, and ``longest`` is the longest time that its series may
    span. ``order`` has all the rows, the hubs last. The first ``hub_entries`` are those that hubs receive.
    """

    receivers: NDArray[np.uint32]
    senders: NDArray[np.uint32]
    gains: Floats
    own: Floats
    clusters: Indices
    types: Indices
    is_hub: Flags
    hubs: Indices
    order: Indices
    longest: Floats
    hub_entries: int


class Motion(NamedTuple):
    """The rows of a state, or of a perturbation, as they move.

    ``values`` is (m, rows), and ``spare`` is room for another such array. ``fields`` is (m, m + 1, rows), and holds
    ``[A + own | c]`` for each row's region, where ``constant`` multiplies c: 1 for a state and 0 for a perturbation.
    ``series`` is (terms, m, rows): what each row is expected to do in this step, as a polynomial in the share of the
    step. ``moments`` is (2, m, rows): a row's departure from its series, integrated once and twice over the step.

    The rest is used only for hubs. ``inputs`` is what they receive, like ``series``. ``slopes`` is their mean velocity
    over the last step, and ``owed`` the input from other hubs that they missed in it.
    """

    values: Floats
    regions: Indices
    fields: Floats
    constant: float
    series: Floats
    inputs: Floats
    moments: Floats
    slopes: Floats
    owed: Floats
    spare: Floats


class Alone(NamedTuple):
    """One row on its own: its ``point``, and its ``series`` and ``inputs`` from there, of shape (m, terms).

    ``variables`` is ``(0, ..., m - 1)``. The length of a tuple is known when compiling, so a kernel that has checked
    it against an array's unrolls its loops. The rest is room to work in.
    """

    variables: tuple[int, ...]
    point: Floats
    series: Floats
    inputs: Floats
    margin: Floats
    before: Floats
    after: Floats
    noise: Floats
    product: Floats


class Step(NamedTuple):
    """A step's start and length in time, and the number of terms of its series."""

    start: float
    length: float
    terms: int


class Log(NamedTuple):
    """Events, in the columns of the exact engine's log, of which ``filled[0]`` are in use.

    Those of cluster i in this step are ``first[i]`` up to ``last[i]``, and until the step ends their times are shares
    of it. ``counts`` has each cluster's events in the whole run. ``last_event`` and ``rapid_events`` watch for events
    that keep coming within ``shortest_gap``.
    """

    records: Floats
    filled: Indices
    first: Indices
    last: Indices
    counts: Indices
    last_event: Floats
    rapid_events: Indices
    shortest_gap: float
