"""Stability scans: every branch of periodic orbits over a range of a parameter."""
