"""The formats that hold named arrays of numbers."""
