"""The text formats that are made for graphs, one to a module."""
