"""Reading networks from files and from other libraries' objects."""
