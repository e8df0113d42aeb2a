"""Turning a system of nonlinear nodes into a tape, and running it."""
