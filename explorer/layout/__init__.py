"""Where to draw vertices and tree nodes. Plain numpy, so that the worker can do it."""
