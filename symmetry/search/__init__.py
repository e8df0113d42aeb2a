"""Searches for the partitions that no formula gives."""
