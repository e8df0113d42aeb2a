"""The parts of the check that an upgrade leaves no old compiled code in use.

``wheel OLD FOLDER`` makes a later release, in which one kernel of each package differs. ``old`` and ``new`` check the
results of the release that is installed. Each result comes from a kernel in another file, which is itself unchanged.
"""

import math
import sys
import zipfile
from pathlib import Path

CHANGES = {
    "symmetry/kernels/union_find.py": "\n\n@inner\ndef unite(parent, first, second):\n    pass\n",
    "dynamics/kernels/jacobian.py": "\n\n@inner\ndef load_region(jacobian, node, fields, region):\n    pass\n",
}


def write_later_wheel(old, folder):
    Path(folder).mkdir()
    with zipfile.ZipFile(old) as source, zipfile.ZipFile(Path(folder, Path(old).name), "w") as target:
        assert set(CHANGES) <= set(source.namelist())
        for entry in source.infolist():
            target.writestr(entry, source.read(entry) + CHANGES.get(entry.filename, "").encode())


def results():
    """The number of orbits of a swap on a 3 x 3 table of pairs, and where x' = -x takes 1 in unit time."""
    import numpy as np

    import dynamics
    from symmetry.kernels.pairs import pair_orbits
    from symmetry.kernels.records import Moves

    swap = Moves(np.array([0, 2]), np.array([0, 1]), np.array([1, 0]))
    decay = dynamics.Node(["x"], [dynamics.Region(field=["-x"])])
    return len(set(pair_orbits(3, swap))), round(dynamics.simulate(decay, [1.0], 1.0).state.item(), 9)


if __name__ == "__main__":
    if sys.argv[1] == "wheel":
        write_later_wheel(*sys.argv[2:])
    else:
        # In the later release nothing is united, and a node that is given no field stays where it starts.
        expected = {"old": (7, round(math.exp(-1), 9)), "new": (9, 1.0)}[sys.argv[1]]
        found = results()
        assert found == expected, found
        print(f"The {sys.argv[1]} release gives its own results.")
