"""The reader and the words of every problem that is written as rules in Python."""
