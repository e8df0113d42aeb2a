"""The report of an analysis."""

from symmetry.interface import Progress

from ..documents.analyses import analysis_header, analysis_rows, answer, orbits_of
from ..results.analysis import Analysis
from .page import Panel, Section, Table, render
from .sections import blocks_section, orbits_section, symmetry_section


def analysis_page(analysis: Analysis, progress: Progress | None = None) -> str:
    """The text of report.html."""
    panels = []
    for done, state in enumerate(analysis.states):
        if progress:
            progress("Drawing the report", done, len(analysis.states))
        sections = [blocks_section(state, analysis.transforms.get(str(state.label)))]
        if analysis.verdicts is not None:
            sections.append(orbits_section(orbits_of(analysis, state.label)))
        panels.append(Panel(state, state.label in analysis.stable_labels, sections))
    states = Table(analysis_header(analysis), analysis_rows(analysis), [state.label for state in analysis.states])
    rest = [symmetry_section(analysis.catalogue)]
    if analysis.node is not None:
        notes = () if analysis.verdicts is None else analysis.verdicts.notes
        rest.append(Section("Model and search", [repr(analysis.node), *notes]))
    return render(
        analysis.catalogue,
        answer=answer(analysis),
        lead=[Section("States", [states])],
        panels=panels,
        rest=rest,
        left_out=analysis.not_analysed,
    )
