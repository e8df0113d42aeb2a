"""Compiled loops, which take and return arrays."""
