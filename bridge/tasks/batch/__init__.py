"""Running independent units of work on many cores, so that they can resume."""
