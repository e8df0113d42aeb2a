"""Periodic orbits and equilibria of a cluster system."""
