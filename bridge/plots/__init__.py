"""Matplotlib pictures of the results. Each function draws on ``ax``, or on a new figure, and returns the axes.

The public names are those in ``__all__``, listed in ``__init__.pyi`` and imported on first use.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
