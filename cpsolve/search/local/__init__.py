"""Local search for MCOS and MCOIS, which finds good matches where no proof is in reach."""
