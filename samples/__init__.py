"""Our own instances, listed in `index.toml`."""
