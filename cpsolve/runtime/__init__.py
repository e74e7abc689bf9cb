"""What every method works with: the run's best match and bound, time limits, threads, and graphs as arrays."""
