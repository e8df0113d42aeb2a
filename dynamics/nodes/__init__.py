"""Node models as data: their definition, their checks and their file format."""
