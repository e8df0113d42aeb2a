"""The errors that several readers raise."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...base.errors import InputError
from ...base.wording import counted


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Report whatever a library's parser raises as damage to the file. None of them promises a type of exception."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except BaseException as error:
        # A panic in Rust arrives as a class that cannot be imported, and that is no `Exception`.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = str(error).rstrip(".") or type(error).__name__
        raise InputError(f"The {kind} is truncated or damaged: {cause}.") from error


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Begin every `InputError` with the name of the file or the layer in which it arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error.__cause__


def check_count(declared: int, found: int, noun: str) -> None:
    """Refuse a file that holds more or less than its header declares."""
    if found != declared:
        cause = "It seems to be truncated" if found < declared else "One of the two is wrong"
        raise InputError(f"The header declares {counted(declared, noun)}, but the file holds {found:,}. {cause}.")
