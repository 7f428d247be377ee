"""What is done only to 3D shapes: their hull, mass, topology, turning and simplifying."""
