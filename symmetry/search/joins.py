"""The symmetry states of a listed group: the orbit partitions of its elements, closed under join."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import partitions
from ..base.arrays import Ints
from ..kernels.listed_group import finest_rows, join_each
from .conjugacy import Conjugacy


class Joins:
    """The orbits of a subgroup are the join of the cycles of its elements, so no subgroup is ever formed."""

    def __init__(self, conjugacy: Conjugacy) -> None:
        self._conjugacy = conjugacy

    @cached_property
    def _atoms(self) -> NDArray[np.int32]:
        size = len(self._conjugacy.graph)
        cycles = join_each(self._conjugacy.elements, np.arange(size), size)[0]
        return np.array(list({row.tobytes(): row for row in cycles}.values()))

    def covers(self, colouring: Ints) -> Iterator[Ints]:
        """The symmetry states just above one."""
        count = partitions.cell_count(colouring)
        joins, counts = join_each(self._atoms, colouring.copy(), count)
        order = np.argsort(-counts, kind="stable")
        for row in finest_rows(joins, order[counts[order] < count]):
            yield partitions.normalise(joins[row][colouring])
