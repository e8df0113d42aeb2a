"""Wall time of the whole command in a new process, with Python's bytecode in place.

The first run has an empty Numba cache, and so compiles. `group` has next to no work, so its time is all start-up. The
analysis is that of `make demo`, beside the first release, commit eac1b28, with which it takes turns. Its time spent
compiling is that of the first run less that of a later one.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks import release
from benchmarks.harness import ROOT, Row, best_time, in_turn, versus

ANALYSE = "analyse five-node --model absolute --sigma -0.03"


def python(scratch, arguments, root=ROOT):
    """A job that runs Python in a checkout, and keeps its bytecode and compiled kernels in a scratch folder."""
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    variables["PYTHONPATH"] = str(root)
    variables["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "bytecode"))
    variables["NUMBA_CACHE_DIR"] = str(Path(scratch, "kernels"))
    return partial(
        subprocess.run, [sys.executable, *arguments], cwd=root, env=variables, capture_output=True, check=True
    )


def command(scratch, text, root=ROOT):
    return python(scratch, ["-m", "bridge", *text.split()], root)


def forget_kernels(scratch):
    for stored in Path(scratch, "kernels").rglob("*.nb?"):
        stored.unlink()


def analysis(scratch):
    with release.checkouts() as roots:
        if roots is None:
            yield Row(f"`{ANALYSE}`", "skipped: the first release is not in this clone's history")
            return
        demos = [command(scratch, f"{ANALYSE} -o {scratch}/out{place}", root) for place, root in enumerate(roots)]
        in_turn(*demos, repeats=1)
        forget_kernels(scratch)
        first = in_turn(*demos, repeats=1)
        later = in_turn(*demos)
        plain = in_turn(*(command(scratch, ANALYSE, root) for root in roots), repeats=5)
    yield versus(f"`{ANALYSE}`, later runs", plain[0], "the first release", plain[1], 3)
    yield versus("The same with its report, as in `make demo`", later[0], "the first release", later[1], 3)
    yield versus(
        "Compiling, in the first run of that", first[0] - later[0], "the first release", first[1] - later[1], 1
    )


def rows():
    with tempfile.TemporaryDirectory() as scratch:
        peer = best_time(python(scratch, ["-c", "import numpy"]))
        yield versus("`--help`", best_time(command(scratch, "--help")), "importing NumPy", peer)
        group = command(scratch, "group five-node")
        later = best_time(group)
        forget_kernels(scratch)
        yield versus("`group five-node`, later runs", later, "first run", best_time(group, repeats=1, warm=False))
        yield from analysis(scratch)
