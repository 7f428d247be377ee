"""Files to shapes: a module for each format."""
