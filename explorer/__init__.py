"""The Bagwise application: the command line and the window. It has no public Python API."""
