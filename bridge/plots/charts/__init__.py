"""The pictures that a report repeats for every state, as plain records.

Matplotlib draws a chart for `bridge.plots`. The report writes it as SVG, which is far quicker.
"""
