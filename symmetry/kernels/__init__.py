"""Compiled loops. Each takes arrays, alone or in named tuples, and returns arrays."""
