"""The figures and tables of the five-node network."""

from functools import cache

import sympy
from sheet import sheet

import bridge
import symmetry
from bridge import plots
from dynamics import models

NETWORK = symmetry.load("five-node")
STATES = symmetry.catalogue(NETWORK)


def table(kind):
    """Each state with its block-diagonal Laplacian, which is also printed with its square roots."""
    states = sorted((state for state in STATES if state.kind == kind), key=lambda state: state.label)
    figure, axes = sheet(2, len(states), width=3, height=3)
    for (above, below), state in zip(axes.T, states, strict=True):
        exact = symmetry.exact_transform(state)
        plots.clusters(state, ax=above).set_title(f"{state.label}: isotropy of order {state.isotropy_order}")
        plots.blocks(exact.numerical, ax=below).set_title("")
        print(f"{state.label}\n{sympy.pretty(exact.matrix, use_unicode=False)}")
    return figure


def lattice():
    figure, (left, right) = sheet(1, 2, width=4)
    plots.lattice(symmetry.catalogue(NETWORK, kind="symmetry"), ax=left).set_title("From symmetry")
    plots.lattice(STATES, ax=right).set_title("With the Laplacian states")
    return figure


@cache
def two_clusters():
    verdict = bridge.stability(STATES["L3"], models.absolute(), sigma=-0.03)[0]
    print(f"The absolute network's L3 orbit has period {verdict.period:.8f} and is {verdict.outcome}.")
    return verdict


def switching():
    figure, ax = sheet()
    plots.time_series(two_clusters(), periods=1, ax=ax).axhline(0, color="grey", lw=0.6)
    ax.plot([event.time for event in two_clusters().orbit.events], [0] * len(two_clusters().orbit.events), "ko")
    return figure


def multipliers():
    figure, (left, right) = sheet(1, 2, width=5.5)
    plots.phase_plane(two_clusters(), ax=left)
    plots.multipliers(two_clusters(), ax=right)
    return figure


def diagram(node, span, run, sigma):
    """The bifurcation diagram, with the mean field of a run that settles on no periodic orbit."""
    figure, (left, right) = sheet(1, 2, width=6.5, height=5)
    left.get_gridspec().set_width_ratios([2.2, 1])
    result = bridge.scan(NETWORK, node, vary={"sigma": span})
    plots.diagram(result, measure="norm", ax=left)
    right.plot(*run.states.mean(axis=1).T, color="black", lw=0.5)
    right.set(xlabel="mean v", ylabel="mean w", title=rf"$\sigma$ = {sigma}", box_aspect=1)
    print(f"{node.name}: stable states {', '.join(sorted(result.stable_intervals))}")
    return figure


def absolute_diagram():
    run = bridge.simulate(STATES["A3"], models.absolute(), sigma=-0.05, time=300, seed=1)
    return diagram(models.absolute(), (-0.06, 0.02), run, -0.05)


def morris_lecar_diagram():
    settled = bridge.simulate(NETWORK, models.morris_lecar(), sigma=0.065, time=500)
    run = bridge.simulate(NETWORK, models.morris_lecar(), sigma=0.065, time=300, start=settled.state)
    return diagram(models.morris_lecar(), (-0.03, 0.3), run, 0.065)


def integrate_and_fire_states():
    """The paper shows A4 at 0.043. It exists only a little further on, so here it is at 0.044."""
    cases = [("A3", 0.038), ("A3", 0.043), ("A4", 0.044), ("A3", 0.08), ("L3", 0.08), ("A3", 8)]
    figure, axes = sheet(len(cases), 2, width=5.5, height=2.3)
    for (left, right), (label, sigma) in zip(axes, cases, strict=True):
        found = bridge.stability(STATES[label], models.integrate_and_fire(), sigma=sigma, effort=3)
        stable = [each for each in found if each.stable]
        verdict = next((each for each in stable if each.orbit.spikes.min() == 3), stable[0])  # the paper's, at 8
        plots.time_series(verdict, ax=left).set_title(rf"{verdict.label} at $\sigma$ = {sigma}", loc="left")
        plots.phase_plane(verdict, ax=right)
        print(f"Integrate-and-fire {verdict.label} at sigma = {sigma}: period {verdict.period:.8f}")
    return figure
