"""Flow-invariant partitions and their catalogue."""
