"""What a user can rely on, described as plain data: names, members, signatures, flags, JSON keys and labels.

Run as a script with a release on the path, this prints that release's record for `test_released.py`.
"""

import contextlib
import dataclasses
import functools
import importlib
import inspect
import io
import itertools
import json
import shlex
from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np
import typer

import bridge
import dynamics
import symmetry
from bridge.cli.app import build, run

MODULES = ("symmetry", "dynamics", "dynamics.models", "bridge", "bridge.plots")
PACKAGES = ("symmetry", "dynamics", "bridge")
# The special methods through which users loop, index and test membership.
PROTOCOLS = ("__iter__", "__len__", "__getitem__", "__contains__")
# Of each catalogue, the record holds this many states, the coarsest first.
RECORDED_STATES = 60

COMMAND_LINES = (
    "analyse five-node",
    "analyse path:2 --model absolute --sigma 0.1 --effort 0.1",
    "group five-node",
    "group five-node --characters",
    "catalogue five-node",
    "catalogue frucht --coupling adjacency",
    "transform five-node --clusters A2",
    "transform five-node --clusters A2 --exact",
    "node --model absolute",
    "stability five-node --model absolute --sigma -0.03 --clusters L3 --effort 0.1",
    "msf five-node --model absolute --real -1:1:3",
    "simulate five-node --model absolute --sigma -0.03 --time 30 --clusters L3",
    "scan path:2 --model absolute --vary sigma=-0.01:0.01 --clusters sync --effort 0.1 --jobs 1",
    "scan path:2 --model absolute --vary sigma=0.1:0.2:2 --vary g=0.4:0.5:2 --clusters sync --effort 0.1 --jobs 1",
    "networks",
    "models",
)
BUILT_IN_NETWORKS = (
    "five-node", "single", "petersen", "frucht", "ring:6", "ring:9", "directed-ring:6", "balanced-ring:7", "path:7",
    "star:6", "complete:6", "bipartite:2x4", "bipartite:3x3", "tree:2x2", "grid:3x3", "torus:3x3", "hypercube:3",
)  # fmt: skip
# The rows of weights of networks that no built-in name gives.
MATRICES = {
    "two triangles": "011000 101000 110000 000011 000101 000110",
    "a pair, a path and a lone node": "010000 100000 000100 001010 000100 000000",
    "a ring with alternating weights": "010002 102000 020100 001020 000201 200010",
    "a directed tree": "0000000 1000000 1000000 0100000 0100000 0010000 0010000",
    "a directed network with fibres": "01000 10000 10000 01000 00110",
}
CATALOGUES = [
    f"{name}, {coupling}" for name in (*BUILT_IN_NETWORKS, *MATRICES) for coupling in ("laplacian", "adjacency")
]


def public_names(module):
    """The names that a module offers to users."""
    if module is dynamics.models:
        return [*(name.replace("-", "_") for name in module.names()), "load", "names"]
    return list(module.__all__)


def signature(function):
    """Each argument as its name, its kind and, if it has one, its default."""
    arguments = []
    for parameter in inspect.signature(function).parameters.values():
        default = [] if parameter.default is parameter.empty else [_default_text(parameter.default)]
        arguments.append([parameter.name, parameter.kind.name.lower(), *default])
    return arguments


def _default_text(value):
    return repr(float(value) if type(value) is int else value)


def is_ours(kind):
    return kind.__module__.split(".")[0] in PACKAGES


def member_names(value):
    """The members of a class or an instance that are for users."""
    kind = value if inspect.isclass(value) else type(value)
    names = {name for base in kind.__mro__ if is_ours(base) for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    if value is not kind:
        names |= set(getattr(value, "__dict__", ()))
    plain = (name for name in names if not name.startswith("_") or name in PROTOCOLS)
    return sorted(name for name in plain if not is_internal(getattr(kind, name, None)))


def is_internal(member):
    return (getattr(member, "__doc__", None) or "").startswith("Internal.")


def is_method(kind, name):
    member = inspect.getattr_static(kind, name, None)
    return inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)


def members(value):
    """The signature of each method, and None for each attribute."""
    kind = value if inspect.isclass(value) else type(value)
    described = dict.fromkeys(member_names(value))
    for name in described:
        if is_method(kind, name) and name not in PROTOCOLS:
            described[name] = signature(getattr(kind, name))
    return described


def describe(value):
    """The record of one public name."""
    if inspect.ismodule(value):
        return {}
    if inspect.isclass(value) and issubclass(value, Exception):
        bases = (base for base in value.__mro__[1:] if not base.__name__.startswith("_"))
        return {"bases": [base.__name__ for base in bases]}
    if inspect.isclass(value):
        return {"signature": signature(value)} if value.__name__ in BUILT_BY_USERS else {}
    return {"signature": signature(value)}


# Users make these themselves. Every other class is only ever returned, so its constructor is not for them.
BUILT_BY_USERS = ("Network", "Node", "Region", "Reset", "ClusterSystem", "TransverseBlock")


@functools.cache
def example(name):
    """A result, from which others are reached by attributes and indices."""
    network = symmetry.load("five-node")
    pair = symmetry.cluster_state(symmetry.load("path:2"), "sync")
    state = symmetry.cluster_state(network, "1,3,5;2,4")
    node = dynamics.models.absolute()
    quick = {"effort": 0.1, "jobs": 1}
    makers = {
        "state": lambda: state,
        "group": lambda: symmetry.automorphisms(network),
        "characters": lambda: symmetry.character_table(state),
        "catalogue": lambda: symmetry.catalogue(network),
        "merge_test": lambda: symmetry.merge_test(network, "1,3,5;2,4"),
        "transform": lambda: symmetry.block_diagonalise(state),
        "exact_transform": lambda: symmetry.exact_transform(state),
        "region": lambda: dynamics.Region(field=["-v"]),
        "reset": lambda: dynamics.Reset(when="v >= 1", to={"v": 0}),
        "block": lambda: dynamics.TransverseBlock([[1.0]], [0]),
        "orbit": lambda: dynamics.find_orbit(node),
        "trajectory": lambda: dynamics.simulate(example("orbit").system, example("orbit").state, 30.0),
        "lyapunov": lambda: example("trajectory").lyapunov(),
        "verdicts": lambda: bridge.stability(pair, node, sigma=0.1, effort=0.1),
        "msf": lambda: bridge.msf(node, [-1.0, 1.0], network=network),
        "simulation": lambda: bridge.simulate(state, node, sigma=-0.03, time=30.0),
        "diagram": lambda: bridge.scan(pair, node, vary={"sigma": (-0.01, 0.01)}, **quick),
        "map": lambda: bridge.scan(pair, node, vary={"sigma": (0.1, 0.2, 2), "g": (0.4, 0.5, 2)}, **quick),
        "analysis": lambda: bridge.analyse(network),
    }
    return makers[name]()


EXAMPLES = (
    "state", "group", "characters", "catalogue", "merge_test", "transform", "exact_transform", "region", "reset",
    "block", "orbit", "trajectory", "lyapunov", "verdicts", "msf", "simulation", "diagram", "map", "analysis",
)  # fmt: skip


def reach(path):
    """Follow a path such as ``orbit.events.0``, in which 0 is the first item of a sequence or a mapping."""
    name, *steps = path.split(".")
    value = example(name)
    for step in steps:
        value = _first(value) if step == "0" else getattr(value, step)
    return value


def _first(items):
    return next(iter(items.values() if isinstance(items, Mapping) else items))


def returned_classes():
    """The members of every class that the examples lead to, under the shortest path to an instance."""
    found = {}
    seen = set()
    waiting = deque((name, example(name)) for name in EXAMPLES)
    while waiting:
        path, value = waiting.popleft()
        if type(value) in seen:
            continue
        if isinstance(value, Sequence | Mapping) and not isinstance(value, str) and len(value):
            waiting.append((f"{path}.0", _first(value)))
        if is_ours(type(value)):
            seen.add(type(value))
            found[path] = members(value)
            attributes = (name for name in found[path] if not is_method(type(value), name))
            waiting.extend((f"{path}.{name}", getattr(value, name)) for name in attributes)
    return found


def options():
    """Each spelling of each flag of each command, and each argument's name, with whether it must be given."""
    commands = typer.main.get_command(build([])).commands
    return {
        name: {flag: option.required for option in command.params for flag in (*option.opts, *option.secondary_opts)}
        for name, command in commands.items()
    }


def json_keys(command_line):
    """The path and the type of every value that a command prints, such as ``.orbits[].period: number``."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        assert run([*shlex.split(command_line), "--json"]) == 0
    return sorted(set(_typed_paths(json.loads(printed.getvalue()), "")))


def _typed_paths(value, path):
    if isinstance(value, dict):
        yield f"{path}: dict"
        for key, item in value.items():
            yield from _typed_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path}: list"
        for item in value:
            yield from _typed_paths(item, f"{path}[]")
    else:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def labels(title):
    """The number of classes of a catalogue, and its first states as their labels and clusters."""
    name, coupling = title.rsplit(", ", 1)
    if name in MATRICES:
        weights = np.array([[int(digit) for digit in row] for row in MATRICES[name].split()])
        network = symmetry.Network(weights, coupling=coupling)
    else:
        network = symmetry.load(name, coupling=coupling)
    catalogue = symmetry.catalogue(network)
    states = itertools.islice(catalogue, RECORDED_STATES)
    named = {state.label: ";".join(",".join(map(str, nodes)) for nodes in state.clusters) for state in states}
    return {"classes": catalogue.class_count, "states": named}


def models():
    """The variables and parameters of each built-in model."""
    nodes = map(dynamics.models.load, dynamics.models.names())
    return {node.name: {"variables": list(node.variables), "parameters": dict(node.parameters)} for node in nodes}


def record():
    """Everything above, for the release on the path."""
    names = {}
    classes = {}
    for module in map(importlib.import_module, MODULES):
        for name in public_names(module):
            value = getattr(module, name)
            names[f"{module.__name__}.{name}"] = describe(value)
            if inspect.isclass(value) and not issubclass(value, Exception):
                classes[f"{module.__name__}.{name}"] = members(value)
    return {
        "names": names,
        "classes": classes,
        "results": returned_classes(),
        "models": models(),
        "options": options(),
        "json": {line: json_keys(line) for line in COMMAND_LINES},
        "labels": {title: labels(title) for title in CATALOGUES},
    }


def _entry_per_line(document):
    sections = []
    for title, entries in document.items():
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())
        sections.append(f' "{title}": {{\n{lines}\n }}')
    return "{\n" + ",\n".join(sections) + "\n}"


if __name__ == "__main__":
    print(_entry_per_line(record()))
