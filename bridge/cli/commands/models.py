"""``clustersync models``."""

import dynamics
from bridge.cli.options import Json
from bridge.cli.output import print_json, say
from bridge.documents.orbits import model_document


def run(json: Json = False) -> None:
    """List the built-in node models, with their variables and parameters."""
    nodes = [dynamics.models.load(name) for name in dynamics.models.names()]
    if json:
        print_json({"models": [model_document(node) for node in nodes]})
        return
    for node in nodes:
        say(f"{node.name} ({', '.join(node.variables)})")
        say(f"  {node.description}.")
        say(f"  {' '.join(f'{name}={value:g}' for name, value in node.parameters.items())}")
