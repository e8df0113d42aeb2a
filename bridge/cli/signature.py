"""Letting several commands share a dataclass of options."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any

from bridge.cli.overwriting import inputs_protected

_PROMINENT = {"network", "model", "settings", "coupling"}


def flatten(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each parameter that is a dataclass, and hand ``command`` the filled instances.

    Every command passes through here, so this is also where its inputs are kept from being written over.
    """
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[parameter.name] = parameter.annotation
            flat += inspect.signature(groups[parameter.name], eval_str=True).parameters.values()
        else:
            flat.append(parameter)

    @functools.wraps(command)
    def wrapper(**values: Any) -> None:
        with inputs_protected(values):
            filled = {
                name: group(**{field.name: values.pop(field.name) for field in dataclasses.fields(group)})
                for name, group in groups.items()
            }
            command(**values, **filled)

    # The help lists the shared options that are seldom needed after the command's own.
    shared = {field.name for group in groups.values() for field in dataclasses.fields(group)} - _PROMINENT
    keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in sorted(flat, key=lambda each: each.name in shared)]
    wrapper.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return wrapper
