"""Reading a saved transform back."""

import os

import numpy as np

from ..base.errors import InputError
from .checks import measured
from .files.npz import read_npz
from .limits import RESIDUAL_LIMIT
from .transform import Transform


def load_transform(path: str | os.PathLike[str]) -> Transform:
    """Read a transform that was saved as .npz, with its state and network, and check it again.

    Labels come back as whole numbers if they all were, and otherwise as text. Types come back as text.
    """
    transform = measured(*read_npz(path), np.random.default_rng(0))
    if not transform.residual < RESIDUAL_LIMIT:
        raise InputError(f"{path} is damaged: its transform has a relative error of {transform.residual:.1e}.")
    return transform
