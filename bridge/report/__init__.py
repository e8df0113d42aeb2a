"""report.html: one file, with its pictures, style and script inside it."""
