"""Predicts what the bag DP will cost on a decomposition, before it runs."""
