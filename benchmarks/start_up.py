"""Wall time of the whole command in a new process, beside a Python that only imports NumPy.

The first run has an empty Numba cache, and so compiles. `group` has next to no work, so its time is all start-up. The
analysis is that of `make demo`, without the report; once compiled, it spends most of its time searching for orbits.
"""

import os
import subprocess
import sys
import tempfile

from benchmarks.harness import best_time, versus

COMMANDS = ["group five-node", "analyse five-node --model absolute --sigma -0.03"]


def timed(cache, arguments, **options):
    command, variables = [sys.executable, *arguments], os.environ | {"NUMBA_CACHE_DIR": cache}
    return best_time(lambda: subprocess.run(command, env=variables, capture_output=True, check=True), **options)


def rows():
    peer = timed("", ["-c", "import numpy"])
    yield versus("`--help`", timed("", ["-m", "bridge", "--help"]), "importing NumPy", peer)
    for command in COMMANDS:
        arguments = ["-m", "bridge", *command.split()]
        with tempfile.TemporaryDirectory() as cache:
            first = timed(cache, arguments, repeats=1, warm=False)
            yield versus(f"`{command}`, later runs", timed(cache, arguments, warm=False), "first run", first)
