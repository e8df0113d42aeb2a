"""Giving a task's plain record the methods that users call on it."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
Record = TypeVar("Record")
Result = TypeVar("Result")


def as_subclass(subclass: type[Result], record: Any) -> Result:
    """The same fields, in a subclass of the record's dataclass."""
    return subclass(**{field.name: getattr(record, field.name) for field in dataclasses.fields(record)})


def presented(task: Callable[P, Record], present: Callable[[Record], Result]) -> Callable[P, Result]:
    """A task, with its own signature and docstring, whose record is passed through ``present``."""

    @functools.wraps(task)
    def run(*arguments: P.args, **options: P.kwargs) -> Result:
        return present(task(*arguments, **options))

    return run
