"""The methods that advance a system, each behind the contract of `Engine`."""
