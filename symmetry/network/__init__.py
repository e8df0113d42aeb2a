"""A network, and the rules by which arrays, graphs and lists of edges become one."""
