"""What compiled code needs: compiling and caching, bit tricks, and a clock that leaves compiling out."""
