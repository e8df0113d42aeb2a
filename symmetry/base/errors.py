"""The exceptions that this package raises."""


class SymmetryError(Exception):
    """The root of this package's exceptions."""


class InputError(SymmetryError, ValueError):
    """A network, a partition or an option cannot be used as given."""


class LimitError(SymmetryError):
    """The input is sound, but the answer lies beyond a limit of time or size."""
