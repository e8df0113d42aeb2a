"""What ``bridge`` may use of this package, besides the names for users.

The names are listed in ``interface.pyi``, and each is imported on first use. They are not for users, and may change
from one release to the next.
"""

import ast
from importlib import import_module
from pathlib import Path


def _modules_by_name() -> dict[str, str]:
    """Read from the stub which module holds each name. ``lazy_loader`` does this only for a package's own names."""
    stub = ast.parse(Path(__file__).with_suffix(".pyi").read_text("utf-8"))
    imports = (statement for statement in stub.body if isinstance(statement, ast.ImportFrom))
    return {alias.name: f".{statement.module}" for statement in imports for alias in statement.names}


_MODULES = _modules_by_name()
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __package__), name)
