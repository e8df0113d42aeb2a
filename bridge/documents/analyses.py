"""An analysis as a JSON document and as a table."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from bridge.documents.catalogues import total_text
from symmetry.interface import counted, listed

from ..base.wording import label_text, model_name, sigma_text
from .catalogues import catalogue_document, state_text
from .groups import group_document
from .orbits import model_document, stability_document
from .parts import parts_document
from .sweeps import point_document, sweep_answer

if TYPE_CHECKING:
    from bridge.results.analysis import Analysis
    from bridge.results.verdicts import Verdict
    from symmetry import Transform

FORMAT_VERSION = 1
_MOST_SIZES_NAMED = 5


def analysis_document(analysis: "Analysis") -> dict[str, Any]:
    """Everything but the matrices Q, which are in files named after the labels."""
    found = {} if analysis.verdicts is None else stability_document(analysis.verdicts)
    return {
        "format_version": FORMAT_VERSION,
        "group": group_document(analysis.group),
        "catalogue": catalogue_document(analysis.catalogue, analysis.states),
        "parts": parts_document(analysis.catalogue),
        "transforms": [
            {
                "label": label,
                "cluster_count": transform.state.cluster_count,
                "transverse_sizes": transform.transverse_sizes,
                "residual": transform.residual,
                "triangular": transform.triangular,
            }
            for label, transform in analysis.transforms.items()
        ],
        "model": None if analysis.node is None else model_document(analysis.node),
        "sigma": analysis.sigma,
        "orbits": found.get("orbits", []),
        "equilibria": found.get("equilibria", []),
        "sweep": None if analysis.sweep is None else point_document(analysis.sweep.points[0]),
        "notes": found.get("notes", []),
        "not_analysed": list(analysis.not_analysed),
    }


def answer(analysis: "Analysis") -> str:
    """The result in a sentence or two."""
    catalogue = analysis.catalogue
    if analysis.node is None:
        total = total_text(catalogue)
        return f"The wiring allows {total} {'class' if catalogue.class_count == 1 else 'classes'} of cluster states."
    if analysis.leading_sweep is not None:
        return sweep_answer(analysis.leading_sweep)
    setting = f"{model_name(analysis.node)} nodes at {sigma_text(analysis.sigma)}"
    if analysis.verdicts is None:
        return f"Stability was not decided for {setting}."
    if not (labels := analysis.stable_labels):
        resting = sum(verdict.stable for verdict in analysis.verdicts.equilibria)
        return f"No stable periodic orbit was found for {setting}{'; a stable equilibrium was' * bool(resting)}."
    return f"Stable for {setting}: {listed(map(label_text, labels))}."


def orbits_of(analysis: "Analysis", label: str | None) -> list["Verdict"]:
    """The orbits and equilibria whose true clusters are a state's, the stable ones first."""
    found = [] if analysis.verdicts is None else [*analysis.verdicts, *analysis.verdicts.equilibria]
    return sorted((verdict for verdict in found if verdict.label == label), key=lambda verdict: not verdict.stable)


def sizes_text(transform: "Transform | None") -> str:
    """The transverse blocks in short, as in ``1 of size 2, 3 of size 1``."""
    if transform is None:
        return "not computed"
    sizes = Counter(transform.transverse_sizes)
    if len(sizes) > _MOST_SIZES_NAMED:
        return f"{sizes.total():,} of sizes {min(sizes)} to {max(sizes):,}"
    return ", ".join(f"{count:,} of size {size}" for size, count in sizes.items()) or "none"


def analysis_header(analysis: "Analysis") -> list[str]:
    """The heading of `analysis_rows`."""
    return ["State", "Kind", "Clusters", "Transverse blocks", *["Orbits found"] * (analysis.verdicts is not None)]


def analysis_rows(analysis: "Analysis") -> Iterator[list[str]]:
    """Yield a row for each state."""
    for state in analysis.states:
        blocks = sizes_text(analysis.transforms.get(str(state.label)))
        row = [label_text(state.label), state.kind, state_text(state, 24, analysis.states), blocks]
        yield row if analysis.verdicts is None else [*row, _orbits_text(orbits_of(analysis, state.label))]


def _orbits_text(verdicts: list["Verdict"]) -> str:
    periodic = [verdict for verdict in verdicts if verdict.period is not None]
    periods = [f"{verdict.period:.6g}" for verdict in periodic if verdict.stable]
    parts = [f"STABLE, period {listed(periods)}"] * bool(periods)
    parts += [f"{count} {word}" for word, count in Counter(v.outcome for v in periodic if not v.stable).items()]
    if resting := sum(verdict.stable for verdict in verdicts if verdict.period is None):
        parts.append(counted(resting, "stable rest state"))
    return "; ".join(parts) or "none"
