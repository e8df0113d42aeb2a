"""What the commands write to the terminal."""

import functools
import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

# Seconds between redrawings of a progress bar.
_REDRAW = 0.1
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# Without --limit, this many rows are listed; in JSON fewer, if they would name more than so many nodes in all.
_IN_A_TABLE = 30
_IN_JSON = 1000
_NODES_IN_JSON = 1_000_000


def usual_limit(node_count: int, *, json: bool) -> int:
    """How many states or patterns of a network to list, unless the user says."""
    return max(10, min(_IN_JSON, _NODES_IN_JSON // node_count)) if json else _IN_A_TABLE


def _printable(text: str) -> str:
    """Keep a label from steering the terminal, or from failing in its encoding."""
    encoding = sys.stdout.encoding or "utf-8"
    return _CONTROL.sub("?", text).encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "") -> None:
    """Print a line of the result."""
    print(_printable(text))


def note(text: str) -> None:
    """Print a remark to standard error."""
    print(_printable(text), file=sys.stderr, flush=True)


def print_json(document: Any) -> None:
    """Print the one JSON document of a run. NaN and infinity are refused, since JSON has neither."""
    print(json.dumps(document, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print left-aligned columns. No cell is cut, wrapped or read as markup."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        say("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """Yield ``progress(description, done, total)``, which draws on standard error if that is a terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    # The bar redraws itself only when it is told of progress. A thread of its own would make it unsafe to fork workers.
    with Progress(
        *columns,
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task("", total=None, visible=False)
        drawn_text = ""
        drawn_at = 0.0

        def progress(text: str, done: int, total: int | None) -> None:
            nonlocal drawn_text, drawn_at
            if text != drawn_text or time.monotonic() - drawn_at > _REDRAW:
                bar.update(task, description=text, completed=done, total=total, visible=True, refresh=True)
                drawn_text = text
                drawn_at = time.monotonic()

        yield progress


@functools.cache
def announce_compilation() -> None:
    """Arrange for one note if Numba has to compile rather than load its cache."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                note("Compiling fast routines. This can take a minute, and later runs will reuse them.")
            self.announced = True

        def on_end(self, _: object) -> None:
            """There is nothing more to say."""

    event.register("numba:compile", Announcer())
