"""The exceptions that this package raises."""


class BridgeError(Exception):
    """The root of this package's exceptions."""


class UsageError(BridgeError, ValueError):
    """An argument, or a file that it names, cannot be used as given."""
