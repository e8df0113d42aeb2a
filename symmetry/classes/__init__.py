"""Conjugacy classes of partitions, counted and indexed without being listed."""
