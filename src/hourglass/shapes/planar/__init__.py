"""What is done only to planar shapes: their hull, their mass, and joining what crosses."""
