"""Finding the periodic orbits and equilibria of a cluster system."""
