"""The exceptions that this package raises."""


class DynamicsError(Exception):
    """The root of this package's exceptions. Those that are also a ``ValueError`` mean bad input."""
