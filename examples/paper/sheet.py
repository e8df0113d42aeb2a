"""A figure with a grid of axes."""

from matplotlib.figure import Figure


def sheet(rows=1, columns=1, *, width=6.0, height=4.0):
    """Return the figure and its axes. The size is that of one panel, in inches."""
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns)
