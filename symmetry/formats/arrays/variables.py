"""Finding the network among the named arrays of a .mat, .npz or .npy file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scipy import sparse

from ...base.errors import InputError
from ...base.limits import check_size
from ...base.wording import listed
from ...network.content import Edges, Matrix
from ...network.labels import native
from ..parsing.choosing import choose_part
from ..parsing.failures import damaged
from ..parsing.request import Request
from ..tables.advice import list_advice
from ..tables.lists import read_list
from ..tables.table import Table

_SUITESPARSE = "Problem.A"


def read_variables(variables: Mapping[str, Any], kind: str, request: Request) -> Edges | Matrix:
    """Read the only square matrix, or the one that is asked for. A lone list of as many names labels its nodes."""
    numeric = {name: value for name, value in variables.items() if value.dtype.kind in "biufc"}
    name = _choose(numeric, request)
    values = numeric[name]
    kind = f"{kind} ({name})" if len(variables) > 1 else kind
    if sparse.issparse(values):
        check_size(max(values.shape))
        with damaged("sparse matrix"):
            if hasattr(values, "check_format"):
                values.check_format(full_check=True)
    if request.wants_list:
        return replace(read_list(None, _as_table(values), request), kind=f"an edge list in {kind}")
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise InputError(f"The matrix must be square, but its shape is {values.shape}.{_advice(values)}")
    size = values.shape[0]
    vectors = _vectors(variables, size)
    worded = [key for key in vectors if variables[key].dtype.kind == "U"]
    fitting = [key for key in worded if len(set(vectors[key]) - {""}) == size]
    if len(fitting) != 1:
        return Matrix(kind=kind, values=values, nodes=range(1, size + 1), node_attributes=vectors)
    labels = native(vectors.pop(fitting[0]))
    notes = [f"The labels are from {fitting[0]}."]
    return Matrix(kind=kind, values=values, nodes=labels, node_attributes=vectors, notes=notes)


def _advice(values: Any) -> str:
    if sparse.issparse(values) or values.ndim != 2 or values.dtype.kind == "c" or not values.size:
        return ""
    return list_advice(_as_table(values))


def _vectors(variables: Mapping[str, Any], size: int) -> dict[str, list[Any]]:
    """Return the arrays that have one name or number for each node."""
    vectors = {}
    for name, value in variables.items():
        if sparse.issparse(value) or size < 2 or value.size != size or size not in value.shape:
            continue
        if value.dtype.kind == "U":
            vectors[name] = [str(item).strip() for item in value.flat]
        elif value.dtype.kind in "biuf":
            vectors[name] = value.ravel().tolist()
    return vectors


def _choose(numeric: Mapping[str, Any], request: Request) -> str:
    if not numeric:
        raise InputError("It holds no array of numbers.")
    names = list(numeric)
    if request.variable is not None:
        inside = f"{request.variable}.A"
        return inside if inside in numeric else names[choose_part(names, "arrays", request)]
    if _SUITESPARSE in numeric:
        return _SUITESPARSE
    tables = [name for name in names if numeric[name].ndim == 2 and min(numeric[name].shape) > 1] or names
    if not request.wants_list and len(tables) > 1:
        square = [name for name in tables if numeric[name].shape == numeric[name].shape[:1] * 2]
        if not square:
            raise InputError(f"It holds no square matrix, only {listed(f'{n} {numeric[n].shape}' for n in tables)}.")
        tables = square
    return tables[choose_part(tables, "matrices", request)]


def _as_table(values: Any) -> Table:
    if sparse.issparse(values) or values.ndim != 2 or values.dtype.kind == "c" or not len(values):
        raise InputError("An edge list must be a dense, real array with a row for each edge.")
    return Table.of_numbers(values)
