"""What the tasks return, as plain records."""
