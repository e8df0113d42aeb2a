"""MATPOWER cases: buses joined by branches, from the text of a .m file, which is never run, or from a .mat file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from ...base.arrays import Bools, Floats, Ints
from ...base.decoding import line_at
from ...base.errors import InputError
from ...base.limits import check_size
from ...base.numbers import is_whole, parse_number, to_floats
from ...base.wording import counted, quoted
from ...network.content import Columns, Edges
from ..parsing.choosing import choose_part, choose_weight, sorts_layers
from ..parsing.request import Request
from ..tables.table import Row, Table

START = re.compile(r"^[ \t]*+(?:\w++\.(?:bus|branch)[ \t]*+=[ \t]*+\[|function[ \t][^\n=]*?\b(?:mpc|baseMVA)\b)", re.M)
_COMMENT = re.compile(r"^[ \t]*+%\{[ \t]*+$(?s:.*?)(?:^[ \t]*+%\}[ \t]*+$|\Z)|[%#][^\n]*+", re.M)
_CONTINUATION = re.compile(r"\.\.\.[^\n]*+\n")
_JOINED = "\v"  # stands for the end of a line that is continued, and counts as a space
_STATEMENT = re.compile(
    r"(?<![\w.])(?:\w++\.)?(bus|branch|gen|dcline)[ \t]*+(?:\(([^=\n]{0,200})\)[ \t]*+)?=(?!=)\s*+(\[?)"
)
# Changes to whole columns that say nothing of who is joined to whom, such as a conversion of units.
_HARMLESS = re.compile(
    r":\s*+,[\s\[\],]*+(?:(?:BR_[RXB]|RATE_[ABC]|TAP|SHIFT|ANGM..|[PQ]D|[GB]S|V[MA]|VM..|BASE_KV|[3-9])\b[\s\[\],]*+)++"
)
# The columns that are used, from 0, as MATPOWER's manual defines them.
_BUS_COLUMNS = {"type": 1, "area": 6, "baseKV": 9}
_BRANCH_COLUMNS = {"r": 2, "x": 3, "b": 4, "rateA": 5, "ratio": 8, "angle": 9}
_BRANCH_STATUS = 10
_GENERATOR_STATUS = 7
_BUS_TYPES = {1: "PQ", 2: "PV", 3: "reference", 4: "isolated"}


@dataclass(frozen=True)
class _Case:
    bus: Table
    branch: Table
    gen: Table | None
    dc_lines: int


def read_matpower(text: str, request: Request) -> Edges:
    """Read the tables that a case file assigns, and refuse a file that would go on to rewire them."""
    code = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    tables: dict[str, Table] = {}
    notes = []
    for statement in _STATEMENT.finditer(code):
        name, index, bracket = statement.groups()
        if index is None and bracket and name not in tables:
            tables[name] = _table(code, statement.end(), name)
        elif name in ("bus", "branch"):
            line = line_at(code, statement.start())
            if index is None or not _HARMLESS.fullmatch(index.strip()) or _deletes(code, statement):
                raise InputError(_computed(line, name))
            if name == "branch" and request.weight is not None and not request.unweighted:
                notes = [f"Line {line} changes the values of the branches. It was not run, so they are as listed."]
    if not {"bus", "branch"} <= tables.keys():
        raise InputError("A MATPOWER case needs the tables mpc.bus = [...] and mpc.branch = [...].")
    dc_lines = len(tables["dcline"]) if "dcline" in tables else 0
    edges = _edges(_Case(tables["bus"], tables["branch"], tables.get("gen"), dc_lines), request)
    return replace(edges, notes=[*notes, *edges.notes])


def read_saved_case(variables: Mapping[str, Any], request: Request) -> Edges | None:
    """Read the case among a .mat file's variables, or return None if there is none or another is asked for."""
    prefixes = [name.removesuffix("bus") for name in variables if name.rpartition(".")[2] == "bus"]
    cases = {prefix.rstrip(".") or "case": prefix for prefix in prefixes if f"{prefix}branch" in variables}
    if request.format == "matpower" and not cases:
        raise InputError("It holds no MATPOWER case, which has the arrays bus and branch.")
    if not cases or request.wants_list or request.variable not in (None, *cases):
        return None
    prefix = list(cases.values())[choose_part(list(cases), "cases", request)]
    bus, branch, gen, dc = (_saved_table(variables.get(prefix + name)) for name in ("bus", "branch", "gen", "dcline"))
    return _edges(_Case(bus, branch, gen, len(dc)), request)


def _computed(line: int, name: str) -> str:
    return (
        f"Line {line} computes or changes the table {name}, and the file is never run. "
        "In MATPOWER, load the case and write it out with savecase."
    )


def _deletes(code: str, statement: re.Match[str]) -> bool:
    return bool(statement[3]) and code[statement.end() : statement.end() + 20].lstrip().startswith("]")


def _table(code: str, start: int, name: str) -> Table:
    first_line = line_at(code, start)
    end = code.find("]", start)
    if end < 0 or "=" in code[start:end]:
        raise InputError(f"The table {name} on line {first_line} is never closed. The file is truncated or damaged.")
    if "[" in code[start:end] or not re.compile(r"[ \t]*+(?:[;,\n]|\Z)").match(code, end + 1):
        raise InputError(_computed(first_line, name))
    rows = []
    line = first_line
    for text in _CONTINUATION.sub(_JOINED, code[start:end]).split("\n"):
        parts = text.replace(",", " ").split(";")
        rows += [Row(line, part.split()) for part in parts if part.strip()]
        line += 1 + text.count(_JOINED)
    table = Table.of_rows(rows)
    table.check_widths()
    return table


def _saved_table(values: Any) -> Table:
    if values is None or sparse.issparse(values) or values.ndim != 2 or values.dtype.kind not in "iufc":
        return Table.of_rows([])
    return Table.of_numbers(values.real)


def _column(table: Table, column: int) -> Floats:
    return to_floats(table.cells[:, column], table.line_of)


def _edges(case: _Case, request: Request) -> Edges:
    """Each branch in service is an edge of weight 1, and parallel branches add up."""
    if case.bus.width < 2 or case.branch.width < 4:
        raise InputError("A MATPOWER case needs a row for each bus and for each branch, with all their columns.")
    check_size(len(case.bus))
    numbers = _column(case.bus, 0)
    if not is_whole(numbers) or len(np.unique(numbers)) < len(numbers):
        raise InputError("The buses must have distinct whole numbers.")
    tails, heads = (_positions(case.branch, column, numbers) for column in (0, 1))
    notes: list[str] = []
    in_service = _in_service(case, tails, heads)
    kept = in_service | sorts_layers("status", request)
    if not kept.all():
        left_out = counted(int((~kept).sum()), "line")
        notes.append(f"Left out {left_out} out of service. --layers status keeps such lines as a layer of their own.")
    if case.dc_lines:
        notes.append(f"Left out {counted(case.dc_lines, 'DC line')}, since those do not couple the buses' phases.")
    branches = case.branch[kept]
    attributes = _branch_attributes(branches)
    weight = _weight_name(list(attributes), request)
    weights = None if weight is None else _weights(attributes.pop(weight), weight, branches)
    status = ["on" if serving else "off" for serving in in_service[kept]]
    return Edges(
        kind="a MATPOWER case",
        nodes=tuple(numbers.astype(np.int64).tolist()),
        node_attributes=_bus_attributes(case, numbers),
        tails=tails[kept],
        heads=heads[kept],
        weights=weights,
        edge_attributes={**attributes, "status": status},
        stated=True,
        parallel=True,
        notes=notes,
        line_of=branches.line_of,
    )


def _positions(table: Table, column: int, numbers: Floats) -> Ints:
    named = _column(table, column)
    order = np.argsort(numbers)
    positions: Ints = order[np.searchsorted(numbers, named, sorter=order).clip(max=len(numbers) - 1)]
    unknown = numbers[positions] != named
    if unknown.any():
        row = int(np.argmax(unknown))
        raise InputError(f"Line {table.lines[row]} names the bus {named[row]:.15g}, which the table of buses lacks.")
    return positions


def _in_service(case: _Case, tails: Ints, heads: Ints) -> Bools:
    """As in MATPOWER, a branch is out if its status is 0 or if either of its buses is marked as isolated."""
    connected = _column(case.bus, _BUS_COLUMNS["type"]) != 4
    serving = connected[tails] & connected[heads]
    if case.branch.width > _BRANCH_STATUS:
        serving &= _column(case.branch, _BRANCH_STATUS) != 0
    return np.asarray(serving)


def _named_columns(table: Table, columns: Mapping[str, int]) -> dict[str, list[Any]]:
    return {name: table.cells[:, column].tolist() for name, column in columns.items() if column < table.width}


def _branch_attributes(branches: Table) -> dict[str, list[Any]]:
    """The susceptance 1/x is what couples the phases in the swing equation."""
    attributes = _named_columns(branches, _BRANCH_COLUMNS)
    reactances = [parse_number(cell) for cell in attributes["x"]]
    return {"susceptance": [1 / x if x else np.inf for x in reactances], **attributes}


def _weight_name(names: list[str], request: Request) -> str | None:
    chosen = choose_weight(names, request)
    return None if chosen is None else names[chosen]


def _weights(cells: list[Any], name: str, branches: Table) -> Floats:
    try:
        return to_floats(np.array(cells, dtype=object), branches.line_of)
    except InputError as error:
        raise InputError(f"The branches' {quoted(name)} cannot be their weights. {error}") from None


def _bus_attributes(case: _Case, numbers: Floats) -> Columns:
    attributes = _named_columns(case.bus, _BUS_COLUMNS)
    attributes["type"] = [_BUS_TYPES.get(kind, kind) for kind in _column(case.bus, _BUS_COLUMNS["type"]).tolist()]
    if case.gen is not None and case.gen.width > _GENERATOR_STATUS:
        running = _column(case.gen, 0)[_column(case.gen, _GENERATOR_STATUS) > 0]
        attributes["role"] = np.where(np.isin(numbers, running), "generator", "load").tolist()
    return attributes
