"""A sweep solves instances under many options and roots, and writes one CSV row for each run."""
