"""Charts written as SVG."""
