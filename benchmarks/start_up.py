"""Wall time of the whole command in a new process, beside a Python that only imports NumPy.

The first run has an empty Numba cache, and so compiles. The analysis is that of `make demo`, without the report.
"""

import os
import subprocess
import sys
import tempfile

from benchmarks.harness import Row, best_time, seconds, versus

ANALYSE = ["analyse", "five-node", "--model", "absolute", "--sigma", "-0.03"]


def rows():
    with tempfile.TemporaryDirectory() as cache:

        def timed(*arguments, **options):
            command, variables = [sys.executable, *arguments], os.environ | {"NUMBA_CACHE_DIR": cache}
            return best_time(lambda: subprocess.run(command, env=variables, capture_output=True, check=True), **options)

        peer = timed("-c", "import numpy")
        yield versus("`clustersync --help`", timed("-m", "bridge", "--help"), "importing NumPy", peer)
        first = timed("-m", "bridge", *ANALYSE, repeats=1, warm=False)
        yield Row("`analyse five-node`, first run", seconds(first))
        yield versus("`analyse five-node`, later runs", timed("-m", "bridge", *ANALYSE), "first run", first)
