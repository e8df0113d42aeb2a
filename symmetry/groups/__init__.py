"""The automorphism group of a network."""
