"""The stability of a network's cluster states, for a given node model.

The public names are those in ``__all__``, listed in ``__init__.pyi`` and imported on first use.
"""

import lazy_loader as _lazy_loader

from .base.shadowing import require_own_packages as _require_own_packages

_require_own_packages()
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
