from .errors import DynamicsError as DynamicsError
