"""Scan on a Dask cluster. This needs the extra `dask`.

Run `python examples/dask_scan.py ADDRESS`. With no address it starts two workers on this machine.
"""

import sys

from distributed import Client

import bridge
import dynamics
import symmetry

if __name__ == "__main__":
    local = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with Client(sys.argv[1]) if len(sys.argv) > 1 else Client(**local) as client:
        diagram = bridge.scan(
            symmetry.load("five-node"),
            dynamics.models.absolute(),
            vary={"sigma": (-0.06, 0.02)},
            executor=client.get_executor(pure=False),
            jobs=sum(client.nthreads().values()),
            folder="absolute-scan",  # a second run resumes from here
        )
    for label, intervals in diagram.stable_intervals.items():
        print(label, *(f"{low:.7f} to {high:.7f}" for low, high in intervals))
    diagram.to_csv("absolute.csv")
