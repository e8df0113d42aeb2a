"""The check that this release can read a stored file."""

from numbers import Integral

from .errors import InputError
from .wording import quoted


def check_version(version: object, newest: int, path: object, error: type[Exception] = InputError) -> int:
    """Return a file's ``format_version``, or raise ``error`` unless it is a whole number from 1 to ``newest``."""
    if isinstance(version, bool) or not isinstance(version, Integral) or int(version) < 1:
        raise error(f"{path} has format version {quoted(version)}, which no release of clustersync writes.")
    if int(version) > newest:
        raise error(f"{path} has format version {version}, but this release reads up to {newest}. Upgrade clustersync.")
    return int(version)
