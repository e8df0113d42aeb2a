"""All states beneath one, as a product over independent parts: by formula where possible, else by search."""
