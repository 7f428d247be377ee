"""`Comparison`, and what users do with one: distances, matrices, alignment and neighbours."""
