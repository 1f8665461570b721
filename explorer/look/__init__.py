"""Colours, shapes, icons and labels, which every view and panel shares."""
