"""What `bridge` may use of this package besides its public names. None of it is for users.

The names are listed in ``interface.pyi`` and imported on first use.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub("dynamics", __file__)
