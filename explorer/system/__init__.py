"""What differs from machine to machine: displays, libraries, streams and signals."""
