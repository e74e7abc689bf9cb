"""From bytes to clean text, and from single cells to names and times."""
