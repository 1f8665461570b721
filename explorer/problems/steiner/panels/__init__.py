"""The panels and controls that only the Steiner tree problem has."""
