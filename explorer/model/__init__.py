"""What is open, solved, selected and undoable. No widgets: views subscribe to its signals."""
