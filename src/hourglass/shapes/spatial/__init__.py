"""What is done only to 3D shapes: building, weighing, turning, simplifying and drawing them."""
