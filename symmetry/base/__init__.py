"""What every other layer uses: array types, errors, files, limits and wording."""
