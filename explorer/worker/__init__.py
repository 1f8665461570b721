"""The process that reads, lays out and solves, so that nothing it does can cost the window."""
