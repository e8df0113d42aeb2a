"""Translating between a network's states and the arrays of `dynamics`."""
