"""``clustersync networks``."""

from bridge.cli.options import Json
from bridge.cli.output import print_json, print_table


def run(json: Json = False) -> None:
    """List the built-in networks, whose names stand in place of a file."""
    from symmetry.interface import BUILT_IN

    if json:
        print_json(
            {"networks": [{"name": entry.usage, "description": entry.description} for entry in BUILT_IN.values()]}
        )
    else:
        print_table(("Name", "Network"), ((entry.usage, entry.description) for entry in BUILT_IN.values()))
