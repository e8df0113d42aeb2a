"""Recognising blocks from different pieces that are equal up to a rotation within clusters."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from .pieces import Copies, Draft, Splitter

_LARGEST_MADE_DENSE = 500  # for a comparison; larger blocks that needed no dense work are merged only if identical


def merged(drafts: list[Draft], splitter: Splitter) -> list[Draft]:
    """Return one draft for each class of equivalent blocks, with the copies of all in the class."""
    alike: defaultdict[bytes, list[Draft]] = defaultdict(list)
    for draft in drafts:
        alike[draft.clusters.tobytes()].append(draft)
    result = []
    for group in alike.values():
        result += _classes(group, splitter) if _worth_comparing(group, splitter.dense_limit) else group
    return result


def _worth_comparing(group: list[Draft], dense_limit: int) -> bool:
    if len({draft.piece for draft in group}) == 1:
        return False
    clusters = group[0].clusters
    return len(clusters) <= (_LARGEST_MADE_DENSE if np.diff(clusters).all() else dense_limit // 2)


def _classes(group: list[Draft], splitter: Splitter) -> list[Draft]:
    """Compare only those blocks whose fingerprints, which no rotation changes, nearly agree."""
    scales = splitter.scales.among(group[0].clusters)
    matrices = np.stack([draft.dense() for draft in group]) / scales
    _, layer_count, size, _ = matrices.shape
    shares = np.exp(-np.arange(layer_count) / layer_count)
    mixtures = np.tensordot(shares, matrices, axes=(0, 1))
    transposes = mixtures.swapaxes(1, 2)
    spectra = np.linalg.eigvalsh(mixtures + transposes + mixtures @ transposes / (8 * size * layer_count))
    prints = (spectra @ np.sqrt(np.arange(1, size + 1))).tolist()
    window = 4 * splitter.tolerance * size**1.5 * layer_count
    kept: list[int] = []
    for index in sorted(range(len(group)), key=prints.__getitem__):
        for other in reversed(kept):
            if prints[index] - prints[other] > window:
                kept.append(index)
                break
            same = abs(matrices[index] - matrices[other]).max() <= splitter.tolerance
            copies = group[index].copies if same else _copies_as(group[index], group[other], splitter)
            if copies:
                group[other].copies.extend(copies)
                break
        else:
            kept.append(index)
    return [group[index] for index in kept]


def _copies_as(draft: Draft, model: Draft, splitter: Splitter) -> list[Copies]:
    """Return a draft's copies, rotated so that their matrix is the model's, or none if no rotation does that."""
    if draft.piece == model.piece or len(draft.clusters) == 1:
        return []
    if (rotation := _intertwiner(draft, model, splitter)) is None:
        return []
    return [
        replace(copies, mixing=rotation if copies.mixing is None else rotation @ copies.mixing)
        for copies in draft.copies
    ]


def _intertwiner(draft: Draft, model: Draft, splitter: Splitter) -> Floats | None:
    """Split the two blocks side by side: they are equivalent if they come out as two copies of one block."""
    size = len(model.clusters)
    matrices = model.dense()
    both = np.zeros((len(matrices), 2 * size, 2 * size))
    both[:, ::2, ::2] = matrices
    both[:, 1::2, 1::2] = draft.dense()
    together = Draft(both, model.clusters.repeat(2), model.copies, model.piece)
    first, *others = splitter.split(together)
    bases = [copies.mixing for copies in first.copies if copies.mixing is not None]
    if others or len(bases) != 2:
        return None
    onto_model = max((basis[:, ::2] for basis in bases), key=np.linalg.norm)
    from_draft = max((basis[:, 1::2] for basis in bases), key=np.linalg.norm)
    rotation: Floats = onto_model.T @ from_draft
    return rotation / np.linalg.norm(rotation[0])
