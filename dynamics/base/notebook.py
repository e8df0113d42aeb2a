"""How nodes and orbits show themselves in a notebook."""

from collections.abc import Mapping
from html import escape


def html_facts(subject: object, facts: Mapping[str, object]) -> str:
    """The subject's ``repr`` over a table of names and values, all escaped."""
    rows = "".join(f"<tr><th>{escape(name)}</th><td>{escape(str(value))}</td></tr>" for name, value in facts.items())
    return f"<div><code>{escape(repr(subject))}</code><table>{rows}</table></div>"
