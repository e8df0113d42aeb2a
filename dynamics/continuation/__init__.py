"""Following periodic orbits as a parameter varies."""
