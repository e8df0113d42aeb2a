"""The report of a sweep."""

from symmetry.interface import clusters_text

from .. import plots
from ..base.wording import sigma_text
from ..documents import sweeps
from ..results.exponents import EXPONENT_HEADER, LONGEST_TABLE, exponent_rows
from ..results.sweeps import Sweep, SweepPoint
from .page import Picture, Section, Table, picture, render

# A folded table has at most this many rows, and at most this many points get one.
_MOST_ROWS, _MOST_POINTS = 500, 40
_LONGEST_LIST = 4000

Part = str | Picture | Table | Section


def sweep_page(sweep: Sweep) -> str:
    """The text of report.html."""
    fixed = [] if sweep.sigma is None or len(sweep.points) == 1 else [sigma_text(sweep.sigma)]
    return render(
        sweep.network,
        answer=sweeps.sweep_answer(sweep),
        lead=sweep_sections(sweep),
        rest=[Section("Model", [repr(sweep.node), *fixed])],
        left_out=[*sweep.notes, *sweeps.failure_lines(sweep)],
    )


def sweep_sections(sweep: Sweep) -> list[Section]:
    """The pictures and tables of a sweep, of one point or of many."""
    network = picture("The network, with held and broken clusters marked", lambda ax: plots.held_clusters(sweep, ax=ax))
    disagreements = sweeps.disagreement_lines(sweep)
    if len(sweep.points) == 1:
        return [Section("Which clusters hold", [network, *disagreements, *point_parts(sweep.points[0])])]
    chart = picture("Which clusters hold at each value of the parameter", lambda ax: plots.sweep(sweep, ax=ax))
    ranges: list[Part] = [Table(sweeps.RANGE_HEADER, sweeps.range_rows(sweep, _MOST_ROWS))]
    if len(sweep.clusters) > sweeps.LONGEST_TABLE:
        ranges = [Section("Where each cluster holds", ranges)]
    points = [
        Section(f"{sweep.parameter} = {point.parameter:g}: {sweeps.tally_text(point)}", point_parts(point))
        for point in sweep.points[:: -(-len(sweep.points) // _MOST_POINTS)]
    ]
    table = Table(sweeps.point_header(sweep), sweeps.point_rows(sweep))
    return [
        Section("Which clusters hold", [chart, *ranges, network]),
        Section("Points", [table, *disagreements, *points]),
    ]


def point_parts(point: SweepPoint) -> list[Part]:
    """The motion, the least stable blocks with the rest folded away, and the settled state."""
    parts: list[Part] = [sweeps.motion_sentence(point)]
    if point.transverse:
        parts.append(Table(EXPONENT_HEADER, exponent_rows(point.transverse)))
    if len(point.transverse) > LONGEST_TABLE:
        parts.append(Section("More blocks", [Table(EXPONENT_HEADER, exponent_rows(point.transverse, _MOST_ROWS))]))
    if point.settled is not None:
        parts.append(sweeps.settled_sentence(point))
        if point.settled.clusters:
            listing = clusters_text(point.settled.clusters, _LONGEST_LIST).replace(";", "; ")
            parts.append(Section("The clusters that it settles in", [listing]))
    return parts
