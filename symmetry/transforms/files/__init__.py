"""The files in which a transform is saved. Writers take plain data."""
