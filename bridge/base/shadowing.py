"""Noticing a user's own module that hides one of this distribution's packages."""

import sys
from importlib.util import find_spec
from pathlib import Path

from .statuses import BAD_INPUT

_SIBLINGS = ("symmetry", "dynamics")


def require_own_packages() -> None:
    """Name the file that Python would import in place of ``symmetry`` or ``dynamics``, without running it."""
    installed_in = Path(__file__).parents[2]
    for name in _SIBLINGS:
        found = _origin(name)
        if found is None or found.resolve() == (installed_in / name / "__init__.py").resolve():
            continue
        in_the_way = found.parent if found.stem == "__init__" else found
        message = (
            f'{in_the_way} hides the package "{name}" of clustersync. Rename it, or take its folder off Python\'s path.'
        )
        if _is_starting_the_command():
            print(f"Error: {message}", file=sys.stderr)
            raise SystemExit(BAD_INPUT)
        raise ImportError(message, name=name, path=str(found))


def _origin(name: str) -> Path | None:
    try:
        spec = find_spec(name)
    except ValueError:  # The module was made by hand, as a mock is.
        return None
    return Path(spec.origin) if spec and spec.has_location and spec.origin else None


def _is_starting_the_command() -> bool:
    """The command imports this package before any of its own code runs, so it could not catch an exception."""
    program = "".join(sys.argv[:1])
    return Path(program).stem == "clustersync" or (program == "-m" and "bridge" in sys.orig_argv)
