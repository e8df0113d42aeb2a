"""Orthogonal transforms that split the perturbations of a cluster state into the smallest independent blocks."""
