"""A sweep in the terminal, as `sweep` and `analyse` show it."""

from typing import TYPE_CHECKING

from bridge.cli.output import print_table, say

if TYPE_CHECKING:
    from bridge.results.sweeps import Sweep

# At most this many failures are given their reasons.
_MOST_FAILURES = 3


def show_sweep(sweep: "Sweep") -> None:
    """Print the blocks of a lone point, or else a line for each point and for each cluster."""
    from bridge.documents import sweeps
    from bridge.results.exponents import EXPONENT_HEADER, exponent_rows

    first = sweep.points[0]
    if len(sweep.points) == 1:
        say(sweeps.motion_sentence(first))
        if first.transverse:
            say()
            print_table(EXPONENT_HEADER, exponent_rows(first.transverse))
    else:
        say()
        print_table(sweeps.point_header(sweep), sweeps.point_rows(sweep))
        if sweep.clusters:
            say()
            print_table(sweeps.RANGE_HEADER, sweeps.range_rows(sweep))
    lines = sweeps.disagreement_lines(sweep)
    if len(first.runs) > 1 and not lines:
        lines.append(f"The {len(first.runs)} runs agree.")
    lines += sweeps.failure_lines(sweep)[:_MOST_FAILURES]
    if lines:
        say("\n" + "\n".join(lines))
