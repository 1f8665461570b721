"""The immutable values that pass between the window and the worker. No Qt."""
