"""``clustersync node``."""

from typing import Any

import bridge
import dynamics
from bridge.base.wording import complex_text, number_text
from bridge.cli.model_options import ModelOptions, Start
from bridge.cli.options import Json
from bridge.cli.output import note, print_json, print_table, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.orbits import node_document

_VERDICTS = {"stable": "Stable", "marginal": "Marginal", "unstable": "Not stable", "undecided": "Undecided"}


def run(model: ModelOptions, start: Start = None, plot: Plot = None, json: Json = False) -> None:
    """Find a lone node's periodic orbit, or its equilibrium, with its multipliers and events.

    With --start, give the orbit near that start, stable or not.
    """
    from bridge.core.starts import read_start

    node = model.load_one()
    given = read_start(start)
    orbit = dynamics.find_orbit(node, given.state, period=given.period)
    plane = [lambda ax: bridge.plots.phase_plane(orbit, ax=ax)] * (node.dimension > 1)
    draw(plot, *plane, lambda ax: bridge.plots.time_series(orbit, ax=ax))
    if json:
        print_json(node_document(orbit))
        return
    floquet = orbit.nontrivial
    verdict = _VERDICTS[floquet.outcome]
    if floquet.doubt:
        note(f"There is no verdict, because {floquet.doubt}.")
    if orbit.period is None:
        place = ", ".join(f"{name} = {value:.10g}" for name, value in zip(node.variables, orbit.state[0], strict=True))
        say(f"{verdict}: an equilibrium of {node.name} at {place}.")
        say(f"Eigenvalues: {', '.join(map(complex_text, orbit.nontrivial.exponents))}")
        return
    say(f"{verdict}: a periodic orbit of {node.name}.")
    say(f"Period:      {number_text(orbit.period, 10)}")
    say(f"Multipliers: {', '.join(map(complex_text, orbit.multipliers))}")
    say(f"Exponent:    {number_text(orbit.exponent, 10)}")
    say(f"Spikes:      {orbit.spikes.sum()}\n")
    if orbit.events:
        print_table(["Time", "Event", *node.variables], (_event_row(orbit, event) for event in orbit.events))


def _event_row(orbit: "dynamics.Orbit", event: Any) -> list[str]:
    units = orbit.system.units.tolist()
    state = [number_text(value, 6, size=unit) for value, unit in zip(event.state, units, strict=True)]
    return [number_text(event.time, 6, size=orbit.period), event.kind, *state]
