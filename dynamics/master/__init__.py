"""The master stability function, for each kind of synchronous motion."""
