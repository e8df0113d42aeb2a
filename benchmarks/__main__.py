"""`python -m benchmarks [NAME ...]` prints the tables of docs/benchmarks.md. With `--write` it puts them there."""

import argparse
import importlib
import os
import platform
from importlib.metadata import version

from benchmarks.harness import ROOT

TOPICS = {
    "start_up": "Starting up",
    "reading": "Reading",
    "groups": "Groups",
    "catalogues": "Catalogues",
    "transforms": "Transforms",
    "dynamics_speed": "Orbits and simulation",
    "scans": "Scans",
}
PAGE, MARK = ROOT / "docs" / "benchmarks.md", "<!-- `python -m benchmarks --write` rewrites everything below. -->"


def machine():
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba", "igraph", "NetworkX"))
    system = f"{os.cpu_count()} {platform.machine()} cores under {platform.system()}"
    return f"Measured on {system}, with Python {platform.python_version()}, {libraries}."


def section(name):
    """Yield the lines of one topic: its method, which is the module's docstring, and its table."""
    module = importlib.import_module(f"benchmarks.{name}")
    yield f"\n## {TOPICS[name]}\n\n{module.__doc__.strip()}\n"
    yield "| Case | clustersync | Peer | Ratio | Target |\n|---|---|---|---|---|"
    for row in module.rows():
        target = (
            row.target + {None: "", True: ": met", False: ": **missed**"}[None if row.met is None else bool(row.met)]
        )
        yield f"| {row.case} | {row.ours} | {row.peer} | {row.result} | {target} |"


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(TOPICS)}; by default all")
    parser.add_argument("--write", action="store_true", help="rewrite docs/benchmarks.md, which needs all of them")
    arguments = parser.parse_args()
    if set(arguments.names) - set(TOPICS) or (arguments.names and arguments.write):
        parser.error(f"give --write, or any of {', '.join(TOPICS)}")
    lines = [machine()]
    print(lines[0])
    for name in arguments.names or TOPICS:
        for line in section(name):
            print(line, flush=True)
            lines.append(line)
    if arguments.write:
        PAGE.write_text(f"{PAGE.read_text().partition(MARK)[0]}{MARK}\n\n" + "\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
