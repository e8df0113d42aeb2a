"""Results as JSON documents and as tables for people."""
