"""The report of an analysis."""

from symmetry.interface import Progress

from ..documents.analyses import analysis_header, analysis_rows, answer, orbits_of
from ..documents.sweeps import sweep_answer
from ..results.analysis import Analysis
from .page import Panel, Section, Table, render
from .parts import parts_sections
from .sections import blocks_section, orbits_section, symmetry_section
from .sweep import point_parts, sweep_sections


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
    lead = [Section("States", [states])]
    parts = parts_sections(analysis.catalogue)
    # The coarsest states of a vast catalogue hardly differ, so its parts say more unless orbits were sought.
    is_vast = len(analysis.states) < analysis.catalogue.class_count and analysis.verdicts is None
    lead = [*parts, *lead] if is_vast else [*lead, *parts]
    rest = [symmetry_section(analysis.catalogue)]
    if analysis.leading_sweep is not None:
        lead = [*sweep_sections(analysis.leading_sweep), *lead]
    elif analysis.sweep is not None:
        rest.insert(
            0, Section("From random phases", [sweep_answer(analysis.sweep), *point_parts(analysis.sweep.points[0])])
        )
    if analysis.node is not None:
        notes = () if analysis.verdicts is None else analysis.verdicts.notes
        rest.append(Section("Model and search", [repr(analysis.node), *notes]))
    return render(
        analysis.catalogue,
        answer=answer(analysis),
        lead=lead,
        panels=panels,
        rest=rest,
        left_out=analysis.not_analysed,
    )
