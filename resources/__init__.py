"""Icons and other data that ship with the window."""
