"""Learning about a nonlinear node by working out its equations at seeded random points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, point_text
from ..base.errors import ModelError
from .calculus import derivatives
from .equations import Equations
from .evaluation import evaluate
from .terms import Term, leaf, parts_of_kind

# How many points are tried, and how many steps of Newton's method take each to a surface.
POINTS = 64
PROJECTIONS = 40
# A point is on a surface once Newton's step is below this many units.
ON_SURFACE = 1e-13
# A change below this share of a quantity's typical size is the rounding of a quantity that is continuous.
UNCHANGED = 1e-9
# How many points look for a gap or an overlap between curved regions.
TILING_POINTS = 4096


@dataclass(frozen=True, eq=False)
class Probe:
    """A node's equations at given parameters, to be tried within a few ``units`` of ``centre``."""

    equations: Equations
    values: Mapping[str, float]
    centre: Floats
    units: Floats

    def at(self, terms: Sequence[Term], points: Floats) -> Floats:
        """Some terms at points of shape (..., m), with every input zero."""
        return evaluate(terms, self.equations.given(self.values, points))

    def scattered(self, seed: int, count: int = POINTS) -> Floats:
        """Random points, at distances from a tenth of a unit to a few."""
        random = np.random.default_rng(seed)
        distances = 10 ** random.uniform(-1, 0.5, (count, 1))
        return self.centre + self.units * distances * random.normal(size=(count, len(self.units)))

    def on_surface(self, guard: Term) -> Floats:
        """Random points at which a term is zero. There may be none."""
        terms = [guard, *(derivatives([guard], variable)[0] for variable in self.equations.leaves)]
        points = self.scattered(0)
        with np.errstate(all="ignore"):
            for _ in range(PROJECTIONS):
                found = self.at(terms, points)
                normals = found[:, 1:] * self.units
                steps = normals * found[:, :1] / (normals**2).sum(axis=1, keepdims=True)
                points = points - steps * self.units
                arrived = (abs(steps) <= ON_SURFACE * (1 + abs(points / self.units))).all(axis=1)
                if arrived.all():
                    break
        return np.asarray(points[arrived])

    def hears_jump(self, sender: "Probe") -> bool:
        """Whether a reset of the sender changes what this node receives from it."""
        heard = [*self.equations.inputs.values(), *self.equations.output]
        offers = sender.equations.offers
        heard = [term for term in heard if all(sent.label in offers for sent in parts_of_kind([term], "sent"))]

        def received(points: Floats) -> Floats:
            given = self.equations.given(self.values, self.scattered(1, len(points)))
            offered = sender.at(list(offers.values()), points)
            return evaluate(heard, given | {leaf("sent", name): offered[:, k] for k, name in enumerate(offers)})

        for jump in sender.equations.jumps:
            before = sender.on_surface(jump.threshold)
            if _differ(received(before), received(sender.at(jump.target, before)), received(sender.scattered(2))):
                return True
        return False

    def has_kink_at_synchrony(self) -> bool:
        """Whether some input has a corner wherever the sender equals the receiver, as ``max(v_j - v_i, 0)`` does."""
        equations = self.equations
        points = self.scattered(0)
        given = equations.given(self.values, points)
        given |= dict(zip(equations.own_offers, self.at(list(equations.offers.values()), points).T, strict=True))
        for pairwise in equations.inputs.values():
            slopes = [derivatives([pairwise], sent)[0] for sent in parts_of_kind([pairwise], "sent")]
            for kink in parts_of_kind([pairwise], "kink"):
                if "sent" in kink.reads and not evaluate(kink.arguments, given).any():
                    below, above = (evaluate(slopes, given | {kink: side}) for side in (0.0, 1.0))
                    if _differ(below, above, above):
                        return True
        return False

    def has_period(self, shift: Floats) -> bool:
        """Whether shifting the node's own state changes neither its field nor what it makes of what it receives."""
        equations = self.equations
        terms = [*equations.field, *equations.inputs.values()]
        others: dict[Term, Any] = {leaf("input", name): 1.0 for name in equations.inputs}
        offered = self.at(list(equations.own_offers.values()), self.scattered(1))
        others |= dict(zip(equations.own_offers, offered.T, strict=True))
        points = self.scattered(0)
        here, there = (evaluate(terms, equations.given(self.values, at) | others) for at in (points, points + shift))
        return not _differ(here, there, here)

    def field_jumps(self) -> bool:
        """Whether the field is discontinuous across some boundary between regions."""
        field = self.equations.field
        for switch in parts_of_kind(field, "switch"):
            points = self.on_surface(switch.arguments[0])
            given = self.equations.given(self.values, points)
            given |= {leaf("input", name): 1.0 for name in self.equations.inputs}
            sides = [evaluate(field, given | {switch: side}) for side in (0.0, 1.0)]
            if _differ(sides[0], sides[1], self.at(field, self.scattered(2))):
                return True
        return False

    def check_tiling(self) -> None:
        """Refuse curved regions if some point short of the thresholds is found in none of them, or in two."""
        points = self.scattered(0, TILING_POINTS)
        thresholds = [jump.threshold for jump in self.equations.jumps]
        points = points[(self.at(thresholds, points) > 0).all(axis=1)]
        margins = [self.at([each.margin for each in piece.conditions], points) for piece in self.equations.pieces]
        is_defined = np.isfinite(np.hstack(margins)).all(axis=1)
        holders = np.column_stack([(each > 0).all(axis=1) for each in margins])
        for index in np.flatnonzero(is_defined & (holders.sum(axis=1) != 1)):
            place = point_text(self.equations.variables, points[index])
            if not holders[index].any():
                raise ModelError(f"The curved regions leave a gap: none holds the point {place}.")
            first, second = np.flatnonzero(holders[index])[:2] + 1
            raise ModelError(f"The curved regions {first} and {second} overlap: both hold the point {place}.")


def _differ(first: Floats, second: Floats, typical: Floats) -> bool:
    sizes = np.median(np.nan_to_num(abs(typical)), axis=0) + abs(first)
    with np.errstate(invalid="ignore"):
        return bool((abs(first - second) > UNCHANGED * sizes).any())
