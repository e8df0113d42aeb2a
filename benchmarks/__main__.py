"""`python -m benchmarks [NAME ...]` prints the tables of docs/benchmarks.md. With `--write` it puts them there."""

import argparse
import importlib
import os
import platform
import sys
from importlib.metadata import version

from benchmarks.harness import ROOT

TOPICS = {
    "start_up": "Starting up",
    "reading": "Reading",
    "groups": "Groups",
    "group_speedup": "Groups beside the first release",
    "catalogues": "Catalogues",
    "transforms": "Transforms",
    "layers": "Types and layers",
    "dynamics_speed": "Orbits and simulation",
    "smooth": "Nonlinear models",
    "sweeps": "Large networks and sweeps",
    "scans": "Scans",
}
PAGE = ROOT / "docs" / "benchmarks.md"
MARK = "<!-- `python -m benchmarks --write` rewrites everything below. -->"


def machine():
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba", "igraph", "NetworkX"))
    system = f"{os.cpu_count()} {platform.machine()} cores under {platform.system()}"
    return f"Measured on {system}, with Python {platform.python_version()}, {libraries}."


def section(name):
    """Yield the lines of one topic: its method, which is the module's docstring, and its table.

    A row that falls short of its aim is reported on standard error.
    """
    module = importlib.import_module(f"benchmarks.{name}")
    yield f"## {TOPICS[name]}\n\n{module.__doc__.strip()}\n"
    yield "| Case | clustersync | Peer | Result |\n|---|---|---|---|"
    for row in module.rows():
        yield f"| {row.case} | {row.ours} | {row.peer} | {row.result} |"
        if row.met is not None and not row.met:
            print(f"Short of its aim ({row.target}): {row.case}", file=sys.stderr, flush=True)


def write(name, text):
    """Put one topic on the page, and leave the others as they are."""
    introduction, _, tables = PAGE.read_text().partition(MARK)
    sections = {part.partition("\n")[0]: f"## {part.strip()}" for part in tables.split("\n## ")[1:]}
    sections[TOPICS[name]] = text
    kept = [sections[title] for title in TOPICS.values() if title in sections]
    PAGE.write_text("\n\n".join([introduction + MARK, machine(), *kept]) + "\n")


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(TOPICS)}; by default all")
    parser.add_argument("--write", action="store_true", help="rewrite those topics in docs/benchmarks.md")
    arguments = parser.parse_args()
    if set(arguments.names) - set(TOPICS):
        parser.error(f"the topics are {', '.join(TOPICS)}")
    print(machine())
    for name in arguments.names or TOPICS:
        print()
        lines = []
        for line in section(name):
            print(line, flush=True)
            lines.append(line)
        if arguments.write:
            write(name, "\n".join(lines))


if __name__ == "__main__":
    main()
