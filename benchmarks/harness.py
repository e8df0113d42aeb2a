"""What every benchmark module uses. Each has a function ``rows`` that yields `Row` objects."""

import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


@dataclass(frozen=True)
class Row:
    """One line of the table. `met` is None where there is no target."""

    case: str
    ours: str
    peer: str = ""
    result: str = ""
    target: str = ""
    met: bool | None = None


def best_time(job, repeats=3, warm=True):
    """The least wall time of `job()` in seconds, after one run that is not timed if `warm`."""
    if warm:
        job()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turn(*jobs, repeats=3):
    """The least wall time of each job. They take turns, so a machine whose speed drifts treats them alike."""
    rounds = [[best_time(job, repeats=1, warm=False) for job in jobs] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def seconds(duration):
    return f"{duration * 1e3:.3g} ms" if duration < 1 else f"{duration:.3g} s"


def versus(case, ours, peer_name, peer, at_least=None):
    """A row that compares two times. `at_least` is the speed-up aimed for: 1/3 allows three times slower."""

    def phrase(ratio):
        return f"{ratio:,.1f}x faster" if ratio >= 1 else f"{1 / ratio:,.1f}x slower"

    target = "" if at_least is None else f"{phrase(at_least)} or better"
    met = None if at_least is None else peer / ours >= at_least
    return Row(case, seconds(ours), f"{peer_name}: {seconds(peer)}", phrase(peer / ours), target, met)


def peak_memory(case, code, limit_gb):
    """A row with the peak resident memory of a fresh interpreter that runs `code` (Linux only)."""
    report = "\nprint(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    done = subprocess.run([sys.executable, "-c", code + report], capture_output=True, text=True, check=True, cwd=ROOT)
    peak = int(done.stdout.split()[-1]) * 1024 / 1e9
    return Row(case, f"{peak:.2f} GB", target=f"under {limit_gb} GB", met=peak < limit_gb)
