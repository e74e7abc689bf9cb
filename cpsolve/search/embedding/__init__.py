"""OSI and OISI: finding, listing and counting embeddings."""
