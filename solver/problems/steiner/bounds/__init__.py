"""Bounds on the optimum: good trees from above, and dual ascent from below."""
