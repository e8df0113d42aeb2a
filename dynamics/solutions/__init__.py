"""Orbits and trajectories, with their multipliers and exponents."""
