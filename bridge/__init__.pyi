from .errors import BridgeError as BridgeError
