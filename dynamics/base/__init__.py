"""What every other layer of the package uses."""
