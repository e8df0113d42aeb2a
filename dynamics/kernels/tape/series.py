"""Taylor coefficients of every register, one order at a time."""

import math

from ...base.arrays import Floats
from ..compiled import inlined, inner
from . import records
from .lanes import LANES, Lanes, load, spread, store, where_positive
from .records import COUNT, OPERATION, RESULT, A, B, C, Tape


@inner
def function_value(function: int, u: float) -> float:
    """One of `records.FUNCTIONS`."""
    if function == records.EXP:
        return math.exp(u)
    if function == records.LOGISTIC:
        return 1 / (1 + math.exp(-u))
    if function == records.SIN:
        return math.sin(u)
    if function == records.COS:
        return math.cos(u)
    if function == records.TANH:
        return math.tanh(u)
    if function == records.STEP:
        return 1.0 if u > 0 else 0.0
    if function == records.SQRT:
        return math.sqrt(u)
    if function == records.LOG:
        return math.log(u)
    if function == records.TAN:
        return math.tan(u)
    if function == records.ATAN:
        return math.atan(u)
    if function == records.SINH:
        return math.sinh(u)
    if function == records.COSH:
        return math.cosh(u)
    return u // 1.0


@inlined
def combination(tape: Tape, row: Floats, first: int, last: int, at: int, constant: float) -> Lanes:
    """One group of lanes of a sum of registers."""
    total = spread(constant)
    for term in range(first, last):
        total += spread(tape.coefficients[term]) * load(row, tape.operands[term] + at)
    return total


@inlined
def convolution(series: Floats, left: int, right: int, k: int, first: int) -> Lanes:
    """The sum of ``left[j] * right[k - j]`` from j = ``first`` up to k. Two partial sums can proceed together."""
    even = spread(0.0)
    odd = spread(0.0)
    j = first
    while j < k:
        even += load(series[j], left) * load(series[k - j], right)
        odd += load(series[j + 1], left) * load(series[k - j - 1], right)
        j += 2
    if j == k:
        even += load(series[k], left) * load(series[0], right)
    return even + odd


@inlined
def chain_rule(series: Floats, argument: int, slope: int, k: int) -> Lanes:
    """The coefficient of order k > 0 of a function y of an argument u, from ``y' = slope * u'``."""
    total = spread(0.0)
    for j in range(k, 0, -1):
        total += spread(j) * load(series[j], argument) * load(series[k - j], slope)
    return total * spread(1 / k)


@inlined
def apply_function(tape: Tape, series: Floats, k: int, result: int, count: int, a: int, b: int, c: int) -> None:
    """Run a FUNCTION instruction."""
    row = series[k]
    if k > 0:
        # A step is constant, so its higher orders are left at zero.
        for at in range(0, count if c < records.STEP else 0, LANES):
            store(row, result + at, chain_rule(series, a + at, b + at, k))
    elif c < 0:
        for at in range(count):
            row[result + at] = math.pow(row[a + at], tape.coefficients[-1 - c])
    else:
        for at in range(count):
            row[result + at] = function_value(c, row[a + at])


@inlined
def transfer(tape: Tape, row: Floats, operation: int, result: int, count: int, a: int, b: int) -> None:
    """Run an instruction that takes values between nodes, arcs and the rows of a block."""
    if operation == records.SPREAD:
        for group in range(count // LANES):
            store(row, result + group * LANES, spread(row[tape.columns[a + group]]))
    elif operation == records.WEIGH:
        for at in range(0, count, LANES):
            store(row, result + at, load(row, a + at) * load(tape.weights, b + at))
    elif operation == records.GATHER:
        for at in range(count):
            row[result + at] = row[tape.columns[a + at]]
    elif operation == records.SUM:
        for at in range(count):
            total = 0.0
            for entry in range(tape.starts[a + at], tape.starts[a + at + 1]):
                total += tape.weights[entry] * row[tape.columns[entry]]
            row[result + at] = total
    else:
        for group in range(count // LANES):
            totals = spread(0.0)
            for entry in range(tape.starts[a + group], tape.starts[a + group + 1]):
                totals += spread(tape.weights[entry]) * load(row, tape.columns[entry])
            store(row, result + group * LANES, totals)


@inner
def expand(tape: Tape, inverse_units: Floats, series: Floats, length: int, order: int, unit: float) -> None:
    """Run the first ``length`` instructions, until what moves is known up to ``order``, with time in a given unit."""
    for k in range(order):
        row = series[k]
        factor = spread(unit / (k + 1))
        for line in range(length):
            operation = tape.code[line, OPERATION]
            result = tape.code[line, RESULT]
            count = tape.code[line, COUNT]
            a = tape.code[line, A]
            b = tape.code[line, B]
            if operation == records.MULTIPLY:
                for at in range(0, count, LANES):
                    store(row, result + at, convolution(series, a + at, b + at, k, 0))
            elif operation == records.INTEGRATE:
                constant = tape.coefficients[b] if k == 0 else 0.0
                for at in range(0, count, LANES):
                    change = factor * combination(tape, row, a, b, at, constant)
                    is_used = load(inverse_units, result + at)
                    store(series[k + 1], result + at, where_positive(is_used, change, spread(0.0)))
            elif operation == records.COMBINE:
                constant = tape.coefficients[b] if k == 0 else 0.0
                for at in range(0, count, LANES):
                    store(row, result + at, combination(tape, row, a, b, at, constant))
            elif operation == records.DIVIDE:
                for at in range(0, count, LANES):
                    rest = load(row, a + at) - convolution(series, b + at, result + at, k, 1)
                    store(row, result + at, rest / load(series[0], b + at))
            elif operation == records.FUNCTION:
                apply_function(tape, series, k, result, count, a, b, tape.code[line, C])
            elif operation == records.SELECT:
                c = tape.code[line, C]
                for at in range(0, count, LANES):
                    flags = load(series[0], a + at)
                    store(row, result + at, where_positive(flags, load(row, b + at), load(row, c + at)))
            else:
                transfer(tape, row, operation, result, count, a, b)


@inner
def evaluate(series: Floats, order: int, share: float, end: int, result: Floats) -> None:
    """Sum the series of the columns up to ``end``, at ``share`` units of time."""
    time = spread(share)
    for at in range(0, end, LANES):
        total = load(series[order], at)
        for k in range(order - 1, -1, -1):
            total = total * time + load(series[k], at)
        store(result, at, total)
