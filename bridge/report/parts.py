"""The section of a report that shows the catalogue as a product of parts."""

import symmetry
from symmetry.interface import clusters_text, counted, short

from .. import plots
from ..documents.parts import PART_HEADER, PART_STATE_HEADER, is_product, part_rows, part_state_rows, parts_summary
from .page import Section, Table, picture

_MOST_PARTS = 60
_LONGEST_LIST_OF_NODES = 600  # characters


def parts_sections(catalogue: "symmetry.Catalogue") -> list[Section]:
    """The table of parts and their lattices, with each one's states folded away. Nothing if there is only one."""
    if not is_product(catalogue):
        return []
    table = Table(PART_HEADER, part_rows(catalogue, _MOST_PARTS))
    drawn = picture("The lattices of the first parts", lambda ax: plots.parts(catalogue, ax=ax))
    folded = [_part_section(number, part) for number, part in enumerate(catalogue.parts[:_MOST_PARTS], 1)]
    details = Section("The nodes and states of each part", folded)
    return [Section("Independent parts", [parts_summary(catalogue, _MOST_PARTS), table, drawn, details])]


def _part_section(number: int, part: "symmetry.Part") -> Section:
    copies = f"The nodes of each copy: {clusters_text(part.nodes, _LONGEST_LIST_OF_NODES)}"
    shown = "The" if len(part.states) == part.class_count else f"The {len(part.states)} coarsest of the"
    states = f"{shown} {short(part.class_count)} classes of the first copy:"
    heading = f"Part {number}: {part.copies:,} \N{MULTIPLICATION SIGN} {counted(part.size, 'node')}"
    return Section(heading, [copies, states, Table(PART_STATE_HEADER, part_state_rows(part))])
