"""Questions for GAP, the optional extra.

GAP runs in a process of its own, where it can be stopped and cannot take over the caller's signals. It is sent nothing
but this module's programs and integers.
"""

import importlib.metadata
import json
import math
import subprocess
import sys
from functools import cache
from typing import Any

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.errors import LimitError
from . import export
from .permutations import Permutations

INSTALL = "Install it with: pip install 'clustersync[gap]'"
_WORKER = """
import sys
import sage.all__sagemath_gap
from sage.libs.gap.libgap import libgap
print("\\n" + str(libgap.eval(sys.stdin.read())))
"""

_SUBGROUPS = """
local lattice, classes;
lattice := LatticeSubgroups(G);
classes := List(ConjugacyClassesSubgroups(lattice), Representative);
return [List(classes, H -> Filtered(List(Orbits(H, [1..n]), Set), orbit -> Length(orbit) > 1)),
        List(MaximalSubgroupsLattice(lattice), found -> Set(found, pair -> pair[1]))];
"""

_CHARACTERS = """
local table, classes, fixed, exact;
table := CharacterTable(G);
classes := List(ConjugacyClasses(table), Representative);
fixed := List(classes, element -> n - NrMovedPoints(element));
exact := value -> CoeffsCyc(value, Conductor(value));
return [SizesConjugacyClasses(table), OrdersClassRepresentatives(table), List(classes, element -> ListPerm(element, n)),
        List(Irr(table), chi -> List(chi, exact)), List(Irr(table), chi -> ScalarProduct(table, chi, fixed)),
        Indicator(table, 2)];
"""

# GAP prints some lists as ranges, and wraps long lines, so the answer is turned into JSON before it leaves.
_AS_JSON = """
json := function(value)
  if IsInt(value) then return String(value); fi;
  if IsString(value) and Length(value) > 0 then return Concatenation("\\"", value, "\\""); fi;
  return Concatenation("[", JoinStringsWithSeparator(List(value, json), ","), "]");
end;
"""


@cache
def is_installed() -> bool:
    """Whether the extra is there."""
    try:
        importlib.metadata.version("passagemath-gap")
    except importlib.metadata.PackageNotFoundError:
        return False
    return True


def ask(program: str, generators: Permutations, size: int, seconds: float) -> Any:
    """Run the body of a GAP function of the group G on n points. Raise `LimitError` if it gives no answer."""
    if not is_installed():
        raise LimitError(f"This needs GAP, which is not installed. {INSTALL}")
    call = f"CallFuncList(function(G, n) {program} end, [{export.to_gap(generators)}, {size}])"
    text = f"CallFuncList(function() local json; {_AS_JSON} return json({call}); end, [])"
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _WORKER],
            input=text,
            capture_output=True,
            text=True,
            timeout=seconds if math.isfinite(seconds) else None,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"GAP gave no answer within {seconds:.3g} s.") from None
    if done.returncode:
        raise LimitError(f"GAP failed: {(done.stderr.strip().splitlines() or ['it was stopped'])[-1]}")
    return json.loads(done.stdout.splitlines()[-1])


def description(generators: Permutations, size: int, seconds: float) -> str:
    """GAP's name for a group."""
    return str(ask("return StructureDescription(G);", generators, size, seconds))


def subgroup_orbits(generators: Permutations, size: int, seconds: float) -> tuple[list[Ints], list[tuple[int, int]]]:
    """The orbits of one subgroup of each conjugacy class, and the pairs (i, j) for which class i is maximal in j."""
    orbit_lists, maximal = ask(_SUBGROUPS, generators, size, seconds)
    colourings = []
    for orbits in orbit_lists:
        colours = np.arange(size)
        for orbit in orbits:
            colours[np.array(orbit) - 1] = orbit[0] - 1
        colourings.append(partitions.normalise(colours))
    return colourings, [(smaller - 1, larger) for larger, found in enumerate(maximal) for smaller in found]


def characters(generators: Permutations, size: int, seconds: float) -> list[Any]:
    """Class sizes, orders and representatives; characters as coefficients of roots of unity; multiplicities; types."""
    return list(ask(_CHARACTERS, generators, size, seconds))
