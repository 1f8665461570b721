"""The DP over subsets of terminals.

See Iwata and Shigemura, "Separator-based Pruned Dynamic Programming for Steiner Tree".
"""
