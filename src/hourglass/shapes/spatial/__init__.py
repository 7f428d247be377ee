"""What is done only to 3D shapes: their hull, mass, turning and simplifying."""
