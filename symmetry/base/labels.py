"""Node labels as output shows them."""

import re
from collections.abc import Hashable, Iterable, Sequence


def plain(labels: Iterable[object]) -> list[int | str]:
    """Labels as JSON can hold them: whole numbers stay, and anything else becomes its text."""
    return [label if type(label) is int else str(label) for label in labels]


def clusters_text(clusters: Sequence[Sequence[Hashable]], width: int = 32) -> str:
    """Clusters as ``--clusters`` takes them, cut short to a width.

    >>> print(clusters_text([[1, 3], ["Fox, G.", 4]]))
    1,3;"Fox, G.",4
    """
    shown = (",".join(map(_field, cluster[:width])) for cluster in clusters[:width])
    text = ";".join(shown) or "none"
    return text if len(text) <= width else text[: width - 3] + "..."


def _field(label: Hashable) -> str:
    text = str(label)
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"]', text) else text
