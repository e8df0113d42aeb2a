"""Patterns of phase shifts: a cluster state with an automorphism of its quotient."""
