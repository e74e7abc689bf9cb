"""What a stage works with: the run and its scheduler, limits and threads, and the instance as arrays."""
