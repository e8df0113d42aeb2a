"""The exceptions that this package raises."""


class DynamicsError(Exception):
    """The root of this package's exceptions. Those that are also a ``ValueError`` mean bad input."""


class ModelError(DynamicsError, ValueError):
    """A model, a parameter or an array cannot be used as given."""


class JumpingOutputError(ModelError):
    """The output ``H x`` jumps at a reset, so coupled nodes have no linearisation."""


class SlidingError(DynamicsError):
    """The fields on both sides of a plane push the trajectory onto it."""


class GrazingError(DynamicsError):
    """An orbit touches, without crossing, a plane at which the field or the state jumps."""


class DivergenceError(DynamicsError):
    """The state grows without bound."""


class DomainError(DynamicsError):
    """The state reaches a point at which the model's equations have no value, such as the root of a negative number."""


class AccumulationError(DynamicsError):
    """Spikes or switches come ever faster."""


class NoOrbitError(DynamicsError):
    """No periodic orbit or equilibrium was found."""


class SizeError(DynamicsError):
    """The problem is sound, but too large or too stiff to solve."""
