"""The three reasons for which a cluster state can exist."""

from typing import Literal

Kind = Literal["symmetry", "laplacian", "balanced"]
KINDS: tuple[Kind, ...] = ("symmetry", "laplacian", "balanced")
LETTERS: dict[Kind, str] = {"symmetry": "A", "laplacian": "L", "balanced": "B"}
