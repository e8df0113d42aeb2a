"""Compressed files, and archives whose members together make one network."""
