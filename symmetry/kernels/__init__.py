"""Compiled loops. Each takes and returns arrays, and has one typed caller."""
