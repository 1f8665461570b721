"""What all long work needs: compiling kernels and caching them, limits, and progress."""
