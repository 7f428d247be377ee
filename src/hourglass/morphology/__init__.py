"""Shapes in a biologist's terms: plain measures and mean outlines. No distance rests on these."""
