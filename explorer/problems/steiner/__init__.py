"""What only the Steiner tree problem has in the window: its words, its rows and its panels."""
