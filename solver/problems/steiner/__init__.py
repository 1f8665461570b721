"""The Steiner tree problem: the lightest tree that connects a graph's terminals."""
