"""``clustersync node``."""

import bridge
import dynamics
from bridge.base.wording import complex_text
from bridge.cli.model_options import ModelOptions, Start
from bridge.cli.options import Json
from bridge.cli.output import print_json, print_table, say
from bridge.cli.plotting import Plot, draw
from bridge.documents.orbits import node_document


def run(model: ModelOptions, start: Start = None, plot: Plot = None, json: Json = False) -> None:
    """Find a lone node's periodic orbit, or its equilibrium, with its multipliers and events.

    With --start, give the orbit near that start, stable or not.
    """
    from bridge.core.starts import read_start

    node, given = model.load(), read_start(start)
    orbit = dynamics.find_orbit(node, given.state, period=given.period)
    plane = [lambda ax: bridge.plots.phase_plane(orbit, ax=ax)] * (node.dimension > 1)
    draw(plot, *plane, lambda ax: bridge.plots.time_series(orbit, ax=ax))
    if json:
        print_json(node_document(orbit))
        return
    verdict = "Stable" if orbit.stable else "Not stable"
    if orbit.period is None:
        place = ", ".join(f"{name} = {value:.10g}" for name, value in zip(node.variables, orbit.state[0], strict=True))
        say(f"{verdict}: an equilibrium of {node.name} at {place}.")
        say(f"Eigenvalues: {', '.join(map(complex_text, orbit.nontrivial.exponents))}")
        return
    say(f"{verdict}: a periodic orbit of {node.name}.")
    say(f"Period:      {orbit.period:.10f}")
    say(f"Multipliers: {', '.join(map(complex_text, orbit.multipliers))}")
    say(f"Exponent:    {orbit.exponent:.10f}")
    say(f"Spikes:      {orbit.spikes.sum()}\n")
    rows = (
        [f"{event.time:.6f}", event.kind, *(f"{round(x, 6) + 0:.6f}" for x in event.state)] for event in orbit.events
    )
    print_table(["Time", "Event", *node.variables], rows)
