"""From a piecewise-linear node to the orbits of a cluster system and their Floquet multipliers.

The public names are those in ``__all__``, listed in ``__init__.pyi`` and imported on first use.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
