"""The compiled engines for general instances. Each module loads and compiles only when it is needed."""
