"""The master stability function."""
