"""Writing terms as the instructions of a tape. `kernels.tape.records` describes the result."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Floats, Indices
from ...kernels.tape import records
from ...kernels.tape.lanes import LANES
from ...kernels.tape.records import Guards, Tape
from ...nodes.calculus import LinearForms, slope
from ...nodes.terms import ONE, ZERO, Term, leaf, parts

_FLAG_KINDS = {"kink": records.KINK, "switch": records.SWITCH}
_EXPONENTIALS = ("exp", "logistic", "tanh", "sinh", "cosh")
# The operations that are undefined at or beyond zero, with which of their arguments must keep clear of it.
_RESTRICTED = {"sqrt": 0, "log": 0, "power": 0, "divide": 1}


@dataclass(frozen=True, eq=False)
class Space:
    """What the lanes of some registers stand for. ``owners`` has each lane's cluster, or -1 within a block."""

    owners: Indices

    def __len__(self) -> int:
        return len(self.owners)

    @property
    def padded(self) -> int:
        return -(-len(self) // LANES) * LANES


@dataclass(frozen=True, eq=False)
class Arcs:
    """The entries of a matrix, in order of their rows."""

    rows: Indices
    columns: Indices
    weights: Floats


@dataclass(eq=False)
class Guard:
    """A term whose change of sign is an event. ``details`` are the registers that a kernel needs to take it."""

    kind: int
    term: Term
    space: Space
    value: int
    flag: int = -1
    details: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Restriction:
    """An operation whose argument, in a register, must keep clear of zero."""

    operation: str
    register: int
    space: Space


class Assembler:
    """Collects instructions. A term that has been placed is known by a "register" leaf, whose label is its column."""

    def __init__(self) -> None:
        self.width = 0
        self.guards: list[Guard] = []
        self.restrictions: list[Restriction] = []
        self.coefficients: list[Term] = []
        self._code: list[list[int]] = []
        self._main_length = 0
        self._operands: list[int] = []
        self._starts: list[Indices] = []
        self._columns: list[Indices] = []
        self._weights: list[Floats] = []
        self._watched: list[tuple[int, int, int]] = []
        self._placed: dict[Space, dict[Term, int]] = {}
        self._transfers: dict[Hashable, Term] = {}
        self._forms = LinearForms()

    def register(self, space: Space) -> Term:
        """A new register."""
        self.width += space.padded
        return leaf("register", self.width - space.padded)

    def place(self, root: Term, space: Space) -> int:
        """The register that holds a term, whose leaves must be registers of the same space."""
        placed = self._placed.setdefault(space, {})
        functions = []
        for term in parts([root], placed):
            if term.operation == "register":
                placed[term] = term.label
            elif term not in placed and term.reads and term in self._forms(term):
                placed[term] = self._operate(term, space)
                if term.operation == "power" or term.operation in records.FUNCTIONS[: records.STEP]:
                    functions.append((term, self._code[-1]))
        # A function's derivative is needed only at lower orders, so it may follow the function, and depend on it.
        for term, instruction in functions:
            instruction[records.B] = self.place(slope(term), space)
        return self._combine(root, space)

    def integrate(self, register: Term, derivative: Term, space: Space) -> None:
        """Say how a register moves."""
        self._emit_sum(records.INTEGRATE, register.label, derivative, space)

    def gather(self, term: Term, source: Space, target: Space, lanes: Indices) -> Term:
        """A term in another space, whose lane i is the source's lane ``lanes[i]``."""
        if not term.reads:
            return term
        register = self.place(term, source)
        if np.array_equal(lanes, np.arange(len(source))):
            return leaf("register", register)
        key = (register, target, lanes.tobytes())
        if key not in self._transfers:
            result = self._transfers[key] = self.register(target)
            if np.array_equal(lanes, lanes[::LANES].repeat(LANES)[: len(lanes)]):
                self._emit(records.SPREAD, result.label, target.padded, self._entries(register + lanes[::LANES]))
            else:
                self._emit(records.GATHER, result.label, len(target), self._entries(register + lanes))
        return self._transfers[key]

    def weigh(self, term: Term, space: Space, weights: Floats) -> Term:
        """A term times a number for each lane."""
        if term is ZERO or not weights.any():
            return ZERO
        register = self.place(term, space)
        result = self.register(space)
        padded = np.append(weights, np.zeros(space.padded - len(weights)))
        self._emit(records.WEIGH, result.label, len(space), register, self._entries(np.zeros(len(padded), int), padded))
        return result

    def multiply(self, arcs: Arcs, term: Term, source: Space, target: Space, width: int) -> Term:
        """A matrix times a term. Each of its rows and columns stands for ``width`` lanes: 1, or whole groups."""
        if len(source) == len(target) and np.array_equal(arcs.rows, arcs.columns):
            diagonal = np.bincount(arcs.rows, arcs.weights, len(target) // width).astype(np.float64)
            return self.weigh(leaf("register", self.place(term, source)), target, diagonal.repeat(width))
        register = self.place(term, source)
        key = (register, target, arcs)
        if key not in self._transfers:
            result = self._transfers[key] = self.register(target)
            groups = np.arange(max(width // LANES, 1))
            rows = (len(groups) * arcs.rows[:, None] + groups).ravel()
            order = np.argsort(rows, kind="stable")
            columns = (register + width * arcs.columns[:, None] + LANES * groups).ravel()
            first = self._entries(columns[order], arcs.weights.repeat(len(groups))[order])
            starts = first + np.searchsorted(rows[order], np.arange(len(groups) * len(target) // width + 1))
            operation = records.SUM if width == 1 else records.SUM_GROUPS
            self._emit(operation, result.label, len(target), sum(map(len, self._starts)))
            self._starts.append(starts)
        return self._transfers[key]

    def guard(self, kind: int, term: Term, space: Space) -> Guard:
        """Make a change in a term's sign an event."""
        guard = Guard(kind, term, space, self.place(term, space))
        self.guards.append(guard)
        if not self._forms.is_affine(term):
            self._watched.append((records.SURFACE, guard.value, len(space)))
        return guard

    def end_main(self) -> None:
        """What is placed from now on is worked out at events only."""
        self._main_length = len(self._code)

    def finish(self) -> tuple[Tape, Guards]:
        """The tape, which still lacks the values of its `coefficients`, and its guards."""
        operands = list(self._operands)
        spaces = list(dict.fromkeys(guard.space for guard in self.guards))
        first_owner = dict(zip(spaces, np.cumsum([0, *map(len, spaces)]).tolist(), strict=False))
        rows = []
        for guard in self.guards:
            rows.append(
                [guard.kind, guard.value, len(guard.space), guard.flag, first_owner[guard.space], len(operands)]
            )
            operands += guard.details
        tape = Tape(
            code=np.array(self._code, dtype=np.int64),
            main_length=self._main_length,
            operands=np.array(operands, dtype=np.int64),
            coefficients=np.empty(0),
            starts=np.concatenate([np.empty(0, np.int64), *self._starts]),
            columns=np.concatenate([np.empty(0, np.int64), *self._columns]).astype(np.uint32),
            weights=np.concatenate([np.empty(0), *self._weights]),
        )
        guards = Guards(
            rows=np.array(rows, dtype=np.int64).reshape(-1, records.DETAILS + 1),
            owners=np.concatenate([np.empty(0, np.int64), *(space.owners for space in spaces)]),
            watched=np.array(self._watched, dtype=np.int64).reshape(-1, records.LANE_COUNT + 1),
        )
        return tape, guards

    def _emit(self, operation: int, result: int, count: int, a: int, b: int = 0, c: int = 0) -> None:
        self._code.append([operation, result, count, a, b, c])

    def _entries(self, columns: Indices, weights: Floats | None = None) -> int:
        """Add to the tape's columns and weights, and return where the addition begins."""
        first = sum(map(len, self._columns))
        self._columns.append(columns)
        self._weights.append(np.zeros(len(columns)) if weights is None else weights)
        return first

    def _coefficient(self, term: Term, register: int = 0) -> int:
        self.coefficients.append(term)
        self._operands.append(register)
        return len(self._operands) - 1

    def _emit_sum(self, operation: int, result: int, term: Term, space: Space) -> None:
        form = self._forms(term)
        registers = {part: self.place(part, space) for part in form if part is not ONE}
        first = len(self._operands)
        for part, register in registers.items():
            self._coefficient(form[part], register)
        self._emit(operation, result, len(space), first, self._coefficient(form.get(ONE, ZERO)))

    def _combine(self, term: Term, space: Space) -> int:
        """The register of a sum of constant multiples of terms that have been placed."""
        placed = self._placed[space]
        if term not in placed:
            result = self.register(space).label
            self._emit_sum(records.COMBINE, result, term, space)
            placed[term] = result
        return placed[term]

    def _operate(self, term: Term, space: Space) -> int:
        """Place a term that is not a sum of constant multiples."""
        operation = term.operation
        if operation in _FLAG_KINDS:
            guard = self.guard(_FLAG_KINDS[operation], term.arguments[0], space)
            guard.flag = int(self.register(space).label)
            return guard.flag
        arguments = [self._combine(each, space) for each in term.arguments[: 1 if operation == "power" else None]]
        result: int = self.register(space).label
        if operation in _RESTRICTED:
            self.restrictions.append(Restriction(operation, arguments[_RESTRICTED[operation]], space))
        if operation in _EXPONENTIALS:
            self._watched.append((records.EXPONENT, arguments[0], len(space)))
        if operation in ("multiply", "divide", "select"):
            code = {"multiply": records.MULTIPLY, "divide": records.DIVIDE, "select": records.SELECT}[operation]
            self._emit(code, result, len(space), *arguments)
        elif operation == "power":
            self._emit(records.FUNCTION, result, len(space), arguments[0], 0, -1 - self._coefficient(term.arguments[1]))
        else:
            self._emit(records.FUNCTION, result, len(space), arguments[0], 0, records.FUNCTIONS.index(operation))
        return result
