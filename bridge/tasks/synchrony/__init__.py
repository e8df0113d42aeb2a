"""Where a network synchronises as a whole, by the master stability function."""
