"""How numbers and lists are written, and how filters are read. No Qt."""
