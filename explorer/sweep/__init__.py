"""Instances x options x roots, one CSV row for each run."""
