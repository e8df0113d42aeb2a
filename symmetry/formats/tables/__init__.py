"""Tables of text or of spreadsheet cells, which hold either a list of edges or a matrix."""
