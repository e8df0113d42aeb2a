"""Coupled nodes: the quotient, its layers and its transverse blocks."""
