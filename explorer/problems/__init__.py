"""What the window shows and says for each problem."""
